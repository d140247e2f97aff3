using Composable.Cli;
using CsCheck;

namespace Composable.Tests.Solving;

public class ConstraintTests
{
    private static readonly Table Data = Table.Random(300, 12, seed: 4, fill: 0.6);
    private static readonly string[] Able = ["auto", "lbfgs", "bfgs", "accelerated-bfgs", "sag", "saga", "sarah", "svrg", "nonlinear-cg"];

    public static IEnumerable<object[]> Runs => Cases.Product(Able, ["lasso", "elastic net", "box", "both"]);

    public static TheoryData<string> Unable => [.. SolverTable.Names.Except(Able)];

    [Theory]
    [MemberData(nameof(Runs))]
    public void The_result_meets_the_optimality_conditions_with_exact_zeros_and_bounds(string solver, string kind)
    {
        var (l2, l1, lower, upper) = (kind == "lasso" ? 0 : 0.01, kind == "box" ? 0 : 0.02, kind is "box" or "both" ? -0.2 : double.NegativeInfinity, kind is "box" or "both" ? 0.5 : double.PositiveInfinity);
        var problem = LinearProblem.Logistic(Data.ToDataset(sparse: l2 == 0), l2, l1);
        var result = OptimumTests.Fit(solver, problem, new() { Tolerance = 1e-11, Bounds = double.IsFinite(lower) ? problem.WeightBounds(lower, upper) : null });
        var truth = new Reference(Data, Reference.Logistic, l2);
        Assert.True(result.Converged, result.ToString());
        Near.Equal(truth.Value(result.Point) + (l1 * result.Point[..^1].Sum(Math.Abs)), result.Value, 1e-12);
        Assert.Contains(result.Point, x => x == (l1 > 0 ? 0 : lower));

        // A point is optimal just when a proximal gradient step leaves it in place.
        var moved = result.Point.ToVec() - truth.Gradient(result.Point);
        Assert.All(result.Point.Index(), x => Assert.Equal(x.Item, x.Index == 12 ? moved[12] : Math.Clamp(moved[x.Index] - Math.Clamp(moved[x.Index], -l1, l1), lower, upper), 1e-5));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lbfgs")]
    public void Awkward_lasso_problems_reach_the_optimum_of_coordinate_descent(string solver) => Property.Holds(Gen.Select(Gen.Int[0, 999], Gen.OneOfConst(8, 40), Gen.Int[0, 2], Gen.Double[-3, -0.5]), shape =>
    {
        var (seed, columns, oddity, power) = shape;
        var table = Table.Random(25, columns, seed);
        table = oddity switch { 0 => table, 1 => table with { X = table.X.Append(table.X.SubMatrix(0, 25, 0, 4)) }, _ => table.WithColumn(0, x => 1e4 * x).WithColumn(1, x => x + 1e4).WithColumn(2, _ => 0) };
        var result = OptimumTests.Fit(solver, LinearProblem.Squared(table.ToDataset(), 0, Math.Pow(10, power)));
        Assert.True(result.Converged, result.ToString());
        Near.Equal(Lasso(table, Math.Pow(10, power)), result.Value, 1e-6);
    });

    [Theory]
    [MemberData(nameof(Unable))]
    public void A_solver_that_cannot_honour_them_says_so(string solver)
    {
        Assert.Contains("an L1 penalty", Assert.Throws<NotSupportedException>(() => OptimumTests.Fit(solver, LinearProblem.Logistic(Data.ToDataset(), l1: 0.1))).Message);
        Assert.Contains("bounds", Assert.Throws<NotSupportedException>(() => OptimumTests.Fit(solver, LinearProblem.Logistic(Data.ToDataset()), new() { Bounds = new(0, 1) })).Message);
    }

    [Fact]
    public void An_optimum_in_a_corner_converges_and_no_point_outside_is_evaluated()
    {
        var result = LbfgsSolver.Minimize((x, gradient) => x[0] is >= 2 and <= 3 && x[1] is >= -1 and <= 0.5 ? Functions.Rosenbrock(x, gradient) : throw new InvalidOperationException(), [9.0, -0.3], new() { Bounds = new([2, -1], [3, 0.5]) });
        Assert.Equal((SolverStatus.Converged, 2, 0.5, 0), (result.Status, result.Point[0], result.Point[1], result.GradientNorm));
    }

    [Fact]
    public void Rosenbrock_in_random_boxes_meets_the_optimality_conditions() => Property.ForSeeds(seed =>
    {
        double[] lower = Rig.Gaussian(10, 1, seed).ToColumnMajorArray(), upper = [.. lower.Select((least, j) => j % 5 == 4 ? double.PositiveInfinity : least + (j % 4))], gradient = new double[10];
        var result = LbfgsSolver.Minimize(Functions.Rosenbrock, new double[10], new() { Bounds = new(lower, upper) });
        Functions.Rosenbrock(result.Point, gradient);
        Assert.True(result.Converged, result.ToString());
        Assert.All(result.Point.Index(), x => Assert.Equal(x.Item, Math.Clamp(x.Item - gradient[x.Index], lower[x.Index], upper[x.Index]), 1e-6));
    }, count: 200);

    [Fact]
    public void Softmax_and_float_take_an_l1_penalty()
    {
        var table = SoftmaxReference.WithClasses(Data, 3);
        var result = LinearProblem.Softmax(table.ToDataset(), 0, 0.01).Fit(new() { Tolerance = 1e-11 });
        var moved = result.Point.ToVec() - new SoftmaxReference(table, 3, 0).At(result.Point).Gradient;
        Assert.All(result.Point.Index(), x => Assert.Equal(x.Item, moved[x.Index] - (x.Index % 13 == 12 ? 0 : Math.Clamp(moved[x.Index], -0.01, 0.01)), 1e-5));
        Assert.True(result.Converged);
        Near.Equal(result.Value, LinearProblem.Softmax(table.ToDataset<float>(), 0, 0.01).Fit().Value, 2e-6);
    }

    /// <summary>The least value, by cyclic coordinate descent on centred columns.</summary>
    private static double Lasso(Table table, double l1)
    {
        Vec[] columns = [.. table.X.EnumerateColumns().Select(column => column - column.Average())];
        double[][] gram = [.. columns.Select(a => columns.Select(b => 2 * a * b / a.Count).ToArray())];
        double[] weights = new double[columns.Length], slopes = [.. columns.Select(column => -2 * column * table.Y / column.Count)];
        for (double largest = 1; largest > 1e-20;)
        {
            largest = 0;
            foreach (int j in Enumerable.Range(0, weights.Length).Where(j => gram[j][j] > 0))
            {
                double target = (weights[j] * gram[j][j]) - slopes[j], change = ((target - Math.Clamp(target, -l1, l1)) / gram[j][j]) - weights[j];
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(gram[j], change, slopes, slopes);
                (weights[j], largest) = (weights[j] + change, Math.Max(largest, change * change * gram[j][j]));
            }
        }

        var errors = table.Y - table.Y.Average() - (Mat.Build.DenseOfColumnVectors(columns) * weights.ToVec());
        return (errors * errors / errors.Count) + (l1 * weights.Sum(Math.Abs));
    }
}
