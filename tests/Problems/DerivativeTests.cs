using System.Numerics;
using Composable.Kernels;
using CsCheck;

namespace Composable.Tests.Problems;

public class DerivativeTests
{
    /// <summary>Shapes around the tile and vector sizes, in every storage: dense or sparse, of doubles, floats or ones.</summary>
    private static readonly Gen<(int Rows, int Columns, int Values, bool Sparse, bool Intercept)> Shapes =
        Gen.Select(Gen.OneOfConst(9, 64, 257, 700), Gen.Int[1, 21], Gen.Int[0, 2], Gen.Bool, Gen.Bool);

    [Fact]
    public void Value_gradient_and_curvature_match_the_dense_formulas() => Property.Holds(Shapes, shape =>
    {
        var table = Make(shape);
        var problem = LinearProblem.Logistic(table.ToDataset(shape.Sparse), 0.3, 0, shape.Intercept);
        AssertMatches(problem, default, new Reference(table, Reference.Logistic, 0.3, shape.Intercept));
        AssertMatches(LinearProblem.Squared(problem.Data, 0.3, 0, shape.Intercept), default, new Reference(table, Reference.Squared, 0.3, shape.Intercept));
        AssertMatches(LinearProblem.Huber(problem.Data, 0.3, 0, shape.Intercept), default, new Reference(table, Reference.Huber, 0.3, shape.Intercept));
        var counts = table with { Y = table.Y.MapIndexed((row, _) => row % 4.0) };
        AssertMatches(LinearProblem.Poisson(counts.ToDataset(shape.Sparse), 0.3, 0, shape.Intercept), default, new Reference(counts, Reference.Poisson, 0.3, shape.Intercept));
        AssertMatches(LinearProblem.SquaredHinge(problem.Data, 0.3, 0, shape.Intercept), default, new Reference(table, Reference.SquaredHinge, 0.3, shape.Intercept));
    }, count: 60);

    [Fact]
    public void A_batch_counts_its_rows_by_their_weights() => Property.Holds(Shapes, shape =>
    {
        var table = Make(shape);
        var random = new Random(shape.Columns);
        int[] rows = [.. Enumerable.Range(0, shape.Rows / 2).Select(_ => random.Next(shape.Rows))];
        double[] weights = [.. rows.Select(_ => random.NextDouble())];
        var problem = LinearProblem.Logistic(table.ToDataset(shape.Sparse), 0.3, 0, shape.Intercept);
        AssertMatches(problem, new Batch<double>(rows, weights), new Reference(table.WithRows(rows), Reference.Logistic, 0.3, shape.Intercept, weights.ToVec()));
    });

    [Fact]
    public void Float_agrees_with_the_dense_formulas_to_its_precision() => Property.Holds(Shapes, shape =>
    {
        var table = Make(shape);
        var problem = LinearProblem.Logistic(table.ToDataset<float>(shape.Sparse), 0.3, 0, shape.Intercept);
        var truth = new Reference(table, Reference.Logistic, 0.3, shape.Intercept);
        double[] point = Rig.Gaussian(problem.Dimension, 1, 1).ToColumnMajorArray();
        float[] gradient = new float[point.Length];
        Near.Equal(truth.Value(point), problem.Evaluate([.. point.Select(x => (float)x)], gradient), 1e-6);
        Near.Equal(truth.Gradient(point), [.. gradient.Select(x => (double)x)], 1e-5);
    });

    [Fact]
    public void Derivatives_match_finite_differences()
    {
        var problem = LinearProblem.Logistic(Table.Random(40, 5, seed: 1).ToDataset());
        var (point, direction) = (Rig.Gaussian(6, 1, 2).Column(0), Rig.Gaussian(6, 1, 3).Column(0));
        double[] here = new double[6], ahead = new double[6], behind = new double[6], product = new double[6];
        problem.Evaluate(point.ToArray(), here);
        double rise = problem.Evaluate((point + (1e-5 * direction)).ToArray(), ahead) - problem.Evaluate((point - (1e-5 * direction)).ToArray(), behind);
        problem.MultiplyHessian(point.ToArray(), default, direction.ToArray(), product);
        Near.Equal(rise / 2e-5, here.ToVec() * direction, 1e-8);
        Near.Equal((ahead.ToVec() - behind.ToVec()) / 2e-5, product, 1e-8);
    }

    [Fact]
    public void Exp_and_log_are_good_to_a_few_units_in_the_last_place()
    {
        for (double x = 0; x > -700; x = (1.01 * x) - 1e-3)
        {
            Near.Equal(Math.Exp(x), Elementary.ExpOfNonPositive(new Vector<double>(x))[0], 1e-15);
            double small = Math.Exp(x), sum = 1 + small;
            double log1p = sum == 1 ? small : Math.Log(sum) * small / (sum - 1);
            Near.Equal(log1p, Elementary.Log1POfFraction(new Vector<double>(small))[0], 2e-15);
            if (x > -80)
            {
                Near.Equal(Math.Exp((float)x), Elementary.ExpOfNonPositive(new Vector<float>((float)x))[0], 4e-7);
                Near.Equal(log1p, Elementary.Log1POfFraction(new Vector<float>((float)small))[0], 5e-7);
            }
        }
    }

    [Theory]
    [InlineData(800)]
    [InlineData(-800)]
    [InlineData(100)]
    [InlineData(-100)]
    public void Extreme_margins_stay_finite_and_the_vector_and_scalar_paths_agree(double margin)
    {
        var (value, slope, _) = Reference.Logistic(margin, 1);
        Assert.Equal(value, default(LogisticLoss).Evaluate(new Vector<double>(margin), Vector<double>.One, out var slopes)[0], 1e-13);
        Assert.Equal(value, default(LogisticLoss).Evaluate(new Vector<float>((float)margin), Vector<float>.One, out var floatSlopes)[0], 1e-5);
        Assert.All([slopes[0], floatSlopes[0], default(LogisticLoss).Slope(margin, 1), default(LogisticLoss).Slope((float)margin, 1)], found => Assert.Equal(slope, found, 1e-13));
    }

    internal static void AssertMatches(LinearProblem<double> problem, Batch<double> batch, Reference truth)
    {
        int size = problem.Dimension;
        double[] point = (0.5 * Rig.Gaussian(size, 1, 1)).ToColumnMajorArray(), gradient = new double[size], diagonal = new double[size], products = new double[3 * size];
        var directions = Rig.Gaussian(size, 3, 2);
        Near.Equal(truth.Value(point), problem.Evaluate(point, batch, gradient), 1e-12);
        Near.Equal(truth.Gradient(point), gradient);
        problem.MultiplyHessian(point, batch, directions.ToColumnMajorArray(), products);
        Near.Equal(truth.Hessian(point) * directions, Rig.Columns(products, size));
        ((IHessianDiagonal<double>)problem).HessianDiagonal(point, batch, diagonal, gradient);
        Near.Equal(truth.Hessian(point).Diagonal(), diagonal);
    }

    private static Table Make((int Rows, int Columns, int Values, bool Sparse, bool) shape)
    {
        var table = Table.Random(shape.Rows, shape.Columns, shape.Rows + shape.Columns, fill: 0.5);
        (table.Y[0], table.Y[1]) = (1, -1);
        return table with { X = table.X.Map(value => shape.Values switch { 0 => value, 1 => (float)value, _ => value == 0 ? 0.0 : 1.0 }) };
    }
}
