using CsCheck;
using static Composable.Tests.Components.MetricTests;

namespace Composable.Tests.Components;

public class DenseMetricTests
{
    private static readonly Mat Identity = Mat.Build.DenseIdentity(7);
    private static readonly Gen<(Mat Directions, Mat Products)[]> Histories = Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 5], Gen.Int[1, 4], Sketches);

    [Fact]
    public void The_update_is_equation_6_meets_the_sketch_and_stays_positive_definite() => Property.Holds(Histories, sketches =>
    {
        var metric = MetricRig.BlockBfgs().Learn(sketches).Matrix();
        Near.Equal(Dense(sketches), metric, 1e-7);
        Near.Equal(sketches[^1].Directions, metric * sketches[^1].Products, 1e-7);
        Near.Equal(metric.Transpose(), metric);
        Assert.All(metric.Evd().EigenValues, value => Assert.True(value.Real > 0));
    });

    [Fact]
    public void The_update_depends_only_on_the_span() => Property.Holds(Histories, sketches =>
    {
        var mix = Rig.PositiveDefinite(sketches[0].Directions.ColumnCount, 1);
        Near.Equal(Dense(sketches), MetricRig.BlockBfgs().Learn(sketches.Select(sketch => (sketch.Directions * mix, sketch.Products * mix))).Matrix(), 1e-6);
    });

    [Fact]
    public void One_column_gives_bfgs()
    {
        var (s, y) = Sketches(2, 1, 1)[0];
        var hessian = Identity - (s * s.Transpose() / (s.Transpose() * s)[0, 0]) + (y * y.Transpose() / (y.Transpose() * s)[0, 0]);
        Near.Equal(hessian.Inverse(), MetricRig.BlockBfgs().Learn([(s, y)]).Matrix());
    }

    [Fact]
    public void Acceleration_with_nu_at_one_over_mu_is_the_plain_update() =>
        Property.Holds(Histories, sketches => Near.Equal(Dense(sketches), MetricRig.Accelerated(0.125, 8).Learn(sketches).Matrix(), 1e-7));

    [Fact]
    public void Acceleration_follows_algorithm_2() => Property.Holds(Histories, sketches =>
    {
        const double Mu = 0.05, Nu = 14;
        double beta = 1 - Math.Sqrt(Mu / Nu), gamma = Math.Sqrt(1 / (Mu * Nu)), alpha = 1 / (1 + (gamma * Nu));
        Mat x = Identity, v = Identity;
        foreach (var (directions, products) in sketches)
        {
            var y = (alpha * v) + ((1 - alpha) * x);
            x = Rig.BlockBfgs(y, directions, products);
            v = (beta * v) + ((1 - beta) * y) - (gamma * (y - x));
        }

        Near.Equal(x, MetricRig.Accelerated(Mu, Nu).Learn(sketches).Matrix(), 1e-7);
    });

    [Fact]
    public void An_indefinite_accelerated_metric_goes_back_to_the_initial_one_and_is_counted()
    {
        var rig = MetricRig.Accelerated(1e-3, 1).Learn(Sketches(1, 12, 2));
        Assert.All(rig.Matrix().Diagonal(), entry => Assert.True(entry > 0));
        Assert.Equal(1, rig.Repairs);
    }

    [Fact]
    public void Res_follows_its_formula() => Property.ForSeeds(seed =>
    {
        var hessian = Identity;
        foreach (var (s, y) in Sketches(seed, 4, 1))
        {
            var (r, predicted) = (y - (0.3 * s), hessian * s);
            hessian += (r * r.Transpose() / (s.Transpose() * r)[0, 0]) - (predicted * predicted.Transpose() / (s.Transpose() * predicted)[0, 0]) + (0.3 * Identity);
        }

        Near.Equal(hessian.Inverse() + (0.01 * Identity), MetricRig.Regularized(0.3, 0.01).Learn(Sketches(seed, 4, 1)).Matrix());
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_factor_squares_to_the_metric_while_memory_lasts(bool intercept)
    {
        var problem = LinearProblem.Logistic(Table.Random(30, intercept ? 6 : 7, seed: 1).ToDataset(), intercept: intercept);
        var state = Rig.State(7);
        var (sketch, metric, initial) = (new SelfConditioningSketch<double>(3), new FactoredBlockLbfgs<double>(4), default(DiagonalInitialMetric<double>));
        sketch.Initialize(ref state);
        initial.Initialize(ref state, ref problem);
        initial.Refresh(ref state, ref problem);
        metric.Initialize(ref state);
        var dense = Rig.MatrixOf(7, column => initial.Apply(column));
        for (int update = 0; update < 4; update++)
        {
            sketch.Sketch(ref state, ref metric, ref initial);
            var directions = Rig.Columns(state.Sketch.Directions, 7);
            Rig.SetSketch(ref state, directions, Rig.PositiveDefinite(7, update) * directions);
            metric.Learn(ref state);
            dense = Rig.BlockBfgs(dense, directions, Rig.PositiveDefinite(7, update) * directions);
            var factor = Rig.MatrixOf(7, column =>
            {
                int index = Array.IndexOf(column, 1.0);
                initial.ApplyFactor(column);
                metric.UpdateFactorColumn(index, column);
            });
            Near.Equal(dense, factor * factor.Transpose(), 1e-8);
        }
    }

    [Fact]
    public void The_compact_form_is_the_inverse_of_scaled_lbfgs() => Property.ForSeeds(seed =>
    {
        var state = Rig.State(7);
        var compact = new CompactHessian<double>(ref state, Shuffle.Create(ref state, 7).Items, memory: 3);
        var pairs = Sketches(seed, 5, 1);
        foreach (var (s, y) in pairs)
            compact.Add(s.ToColumnMajorArray(), y.ToColumnMajorArray());

        var (step, change) = (pairs[^1].Directions.Column(0), pairs[^1].Products.Column(0));
        var metric = pairs[^3..].Aggregate(step * change / (change * change) * Identity, (h, pair) => Rig.BlockBfgs(h, pair.Directions, pair.Products));
        Near.Equal(metric.Inverse(), Rig.MatrixOf(7, column =>
        {
            compact.Multiply(column);
            Array.Clear(column);
            compact.AddProductTo(column);
        }));
    });

    [Fact]
    public void The_blocked_kernels_match_mathnet() => Property.Holds(Gen.Select(Gen.Int[1, 150], Gen.Int[1, 150], Gen.Int[1, 150]), shape =>
    {
        var (rows, inner, columns) = shape;
        Mat a = Rig.Gaussian(rows, inner, 1), b = Rig.Gaussian(inner, columns, 2), c = Rig.Gaussian(rows, columns, 3), square = Rig.PositiveDefinite(rows, 4);
        double[] product = c.ToRowMajorArray(), factor = square.ToRowMajorArray(), solved = a.Column(0).ToArray();
        Matrices.AddTransposedProduct<double>(a.ToColumnMajorArray(), b.ToRowMajorArray(), product, shape, -2);
        Near.Equal(c - (2 * a * b), Mat.Build.DenseOfRowMajor(rows, columns, product));
        Assert.True(Cholesky.TryFactor<double>(factor, rows));
        Cholesky.Solve<double>(factor, solved);
        Near.Equal(square.Solve(a.Column(0)), solved);
    });

    [Fact]
    public void A_dense_metric_that_cannot_fit_is_refused_and_its_sibling_named() =>
        Assert.Contains("[Lbfgs]", Assert.Throws<InsufficientMemoryException>(() => BfgsSolver.Minimize(Functions.Quartic, new double[100_000])).Message);
}
