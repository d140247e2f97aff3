namespace Composable.Tests.Solving;

/// <summary>The solvers of problems with many features, against dense formulas and the conditions of optimality.</summary>
public class WideTests
{
    public static IEnumerable<object[]> Shapes => Cases.Product(["squared", "squared-hinge", "huber"], [false, true], [false, true]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Dual_ascent_reaches_the_optimum(string loss, bool sparse, bool intercept)
    {
        var table = Table.Random(40, 70, seed: 1, fill: sparse ? 0.2 : 1);
        var weights = Vec.Build.Dense(40, static row => row % 4);
        var problem = Linear.Problem(loss, table.ToDataset(sparse).WithWeights(weights.ToArray()), l2: 1e-3, intercept: intercept);
        var truth = new Reference(table, Reference.Named(loss), 1e-3, intercept, weights / weights.Sum());
        var cold = DualSolver.Minimize(problem, new double[problem.Dimension]);
        truth.AssertOptimal(cold);
        truth.AssertOptimal(DualSolver.Minimize(problem, (1.1 * Vec.Build.Dense(cold.Point)).ToArray()));
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    public void A_loose_duality_gap_is_still_true(double tolerance) => Property.ForSeeds(seed =>
    {
        var table = Table.Random(15, 30, seed, fill: 0.3);
        var truth = new Reference(table, Reference.Squared);
        var result = DualSolver.Minimize(LinearProblem.Squared(table.ToDataset(sparse: true)), new double[31], new() { Tolerance = tolerance });
        Assert.True(result.Converged);
        Assert.InRange(truth.Value(result.Point) / truth.Value(truth.Minimizer()), 1 - 1e-9, 1 + tolerance);
    });

    [Theory]
    [MemberData(nameof(Shapes))]
    [InlineData("logistic", false, true)]
    [InlineData("logistic", true, false)]
    public void A_working_set_meets_the_conditions_of_an_l1_optimum(string loss, bool sparse, bool intercept)
    {
        const double L1 = 0.003;
        var table = Table.Random(50, 400, seed: 2, fill: sparse ? 0.1 : 1);
        var problem = Linear.Problem(loss, table.ToDataset(sparse), l2: 0, L1, intercept);
        var (tight, usual) = (problem.Fit(new() { Tolerance = 1e-11 }), problem.Fit());
        AssertStationary(new Reference(table, Reference.Named(loss), 0, intercept), tight.Point, L1, 400);
        Assert.Equal((true, nameof(WorkingSetSolver)), (usual.Converged, usual.Solver));
        Near.Equal(tight.Value, usual.Value, 1e-6);
    }

    [Fact]
    public void A_working_set_honours_bounds()
    {
        var table = Table.Random(60, 200, seed: 3, fill: 0.1);
        var problem = LinearProblem.Logistic(table.ToDataset(sparse: true));
        var result = problem.Fit(new() { Bounds = problem.WeightBounds(0, 0.3), Tolerance = 1e-12 });
        var gradient = new Reference(table, Reference.Logistic).Gradient(result.Point);
        Assert.Equal((true, nameof(WorkingSetSolver)), (result.Converged, result.Solver));
        Assert.Contains(0.3, result.Point);
        for (int j = 0; j < 200; j++)
            Assert.Equal(result.Point[j], Math.Clamp(result.Point[j] - gradient[j], 0, 0.3), 1e-6);
    }

    [Fact]
    public void Each_fit_of_a_lasso_path_on_long_dense_rows_is_optimal()
    {
        var table = Table.Random(30, 4200, seed: 4);
        double[] penalties = [0.5, 0.3, 0.1, 0.05, 0.01];
        var fits = LinearProblem.Squared(table.ToDataset(), l2: 0).FitPath(Penalty.L1, penalties, new() { Tolerance = 1e-11 });
        foreach (var (fit, l1) in fits.Zip(penalties))
            AssertStationary(new Reference(table, Reference.Squared, 0), fit.Point, l1, 4200);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_path_in_short_steps_is_optimal_though_most_of_its_work_is_on_few_columns(bool isLogistic)
    {
        var table = Table.Random(30, 2600, seed: 4);
        var problem = isLogistic ? LinearProblem.Logistic(table.ToDataset(), l2: 0) : LinearProblem.Squared(table.ToDataset(), l2: 0);
        var reference = new Reference(table, isLogistic ? Reference.Logistic : Reference.Squared, 0);
        double[] penalties = problem.SuggestPenalties(Penalty.L1, count: 100)[..30];
        var fits = problem.FitPath(Penalty.L1, penalties, new() { Tolerance = 1e-11 });
        foreach (var (fit, l1) in fits.Zip(penalties))
        {
            AssertStationary(reference, fit.Point, l1, 2600);
            Assert.Equal(reference.Value(fit.Point) + (l1 * fit.Point[..^1].Sum(Math.Abs)), fit.Value, 1e-12);
        }

        // A budget for each fit keeps the path on all the columns.
        var plain = problem.FitPath(Penalty.L1, penalties, new() { Tolerance = 1e-11, MaxPasses = 10_000 });
        Assert.True(fits.Sum(fit => fit.Passes) < plain.Sum(fit => fit.Passes));
    }

    [Fact]
    public void A_path_finds_a_column_that_has_no_slope_until_another_is_in_use()
    {
        // The labels are the first column less the second, and the second by itself says nothing of them.
        var table = Table.Random(200, 2600, seed: 7);
        double[] labels = [.. Enumerable.Range(0, 200).Select(row => row % 2 == 0 ? 1.0 : -1)];
        double[] noise = [.. Enumerable.Range(0, 200).Select(row => row % 4 < 2 ? 10.0 : -10)];
        table.X.SetColumn(0, [.. labels.Zip(noise, (label, error) => label + error)]);
        table.X.SetColumn(1, noise);
        table = table with { Y = labels.ToVec() };
        double[] penalties = [2.1, 1.5, 1.2, 0.95, 0.8];
        var fits = LinearProblem.Squared(table.ToDataset(), l2: 0).FitPath(Penalty.L1, penalties, new() { Tolerance = 1e-11 });
        Assert.True(fits[^1].Point[1] < 0);
        foreach (var (fit, l1) in fits.Zip(penalties))
            AssertStationary(new Reference(table, Reference.Squared, 0), fit.Point, l1, 2600);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Class_factors_reach_the_optimum_from_any_start(bool sparse)
    {
        var table = SoftmaxReference.WithClasses(Table.Random(150, 5, seed: 5, fill: 0.7), 5);
        var problem = LinearProblem.Softmax(table.ToDataset(sparse), l2: 0.01);
        double least = new SoftmaxReference(table, 5, 0.01).Minimum();
        foreach (double[] start in (double[][])[new double[30], Rig.Gaussian(30, 1, seed: 6).ToColumnMajorArray()])
        {
            var result = ClassFactorSolver.Minimize(problem, start);
            Assert.True(result.Converged);
            Near.Equal(least, result.Value, 1e-6);
        }
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("softmax")]
    public void Empty_columns_change_nothing_and_take_no_solver_memory(string loss)
    {
        const int Columns = 1_000_000;
        double[] values = [1, 2, -1, 0.5, 3], labels = [1, -1, 1];
        var spread = new Dataset<double>(DataMatrix.Sparse<double>([0, 2, 4, 5], [7, Columns - 1, 7, 500, 500], values, Columns), labels);
        var packed = new Dataset<double>(DataMatrix.Sparse<double>([0, 2, 4, 5], [0, 2, 0, 1, 1], values, 3), labels);
        var workspace = new Workspace();
        int seen = 0;
        var problem = Linear.Problem(loss, spread);
        var result = problem.Fit(new() { Workspace = workspace, PointObserver = (_, point) => (seen = point.Length) > 0 });
        Assert.Equal(Linear.Problem(loss, packed).Fit().Point, result.Point.Where(static weight => weight != 0));
        Near.Equal(result.Value, problem.Evaluate(result.Point, new double[problem.Dimension]), 1e-12);
        Assert.Equal(problem.Dimension, seen);
        Assert.InRange(workspace.Bytes, 0, Columns);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Steps_keep_out_of_the_flat_directions_of_one_hot_fields(bool intercept)
    {
        // Three categories of uneven levels, with a number between them.
        Range[] fields = [0..2, 3..6, 6..36];
        var random = new Random(8);
        var features = Mat.Build.Dense(3000, 36, (_, column) => column == 2 ? random.NextDouble() : 0);
        for (int row = 0; row < features.RowCount; row++)
        {
            foreach (var (first, levels) in fields.Select(static field => field.GetOffsetAndLength(36)))
                features[row, first + random.Next(1 + random.Next(levels))] = 1;
        }

        var labels = (features * Rig.Gaussian(36, 1, seed: 9).Column(0)).Map(z => z + (4 * random.NextDouble()) > 2 ? 1.0 : -1.0);
        var table = new Table(features, labels);
        var problem = LinearProblem.Logistic(table.ToDataset(sparse: true), intercept: intercept);
        var truth = new Reference(table, Reference.Logistic, 1.0 / 3000, intercept);
        truth.AssertOptimal(WideSolver.Minimize(problem, new double[problem.Dimension]));
        truth.AssertOptimal(WideSolver.Minimize(problem, Rig.Gaussian(problem.Dimension, 1, seed: 10).ToColumnMajorArray()));

        // At the optimum each field's weights add up to 0, or without an intercept to the same as another's.
        double[] early = WideSolver.Minimize(problem, new double[problem.Dimension], new() { MaxIterations = 3 }).Point;
        Assert.All(fields, field => Assert.Equal(intercept ? 0 : early[fields[0]].Sum(), early[field].Sum(), 1e-9));
    }

    [Fact]
    public void What_a_wide_solver_cannot_honour_is_refused()
    {
        var data = Table.Random(20, 3, seed: 7).ToDataset();
        Assert.Throws<NotSupportedException>(() => DualSolver.Minimize(LinearProblem.Logistic(data), new double[4]));
        Assert.Throws<NotSupportedException>(() => DualSolver.Minimize(LinearProblem.Squared(data, l2: 0), new double[4]));
        Assert.Throws<NotSupportedException>(() => DualSolver.Minimize(LinearProblem.Squared(data, l1: 0.1), new double[4]));
        Assert.Throws<NotSupportedException>(() => WorkingSetSolver.Minimize(LinearProblem.Softmax(data), new double[8]));
        Assert.Throws<NotSupportedException>(() => ClassFactorSolver.Minimize(LinearProblem.Logistic(data), new double[4]));
    }

    private static void AssertStationary(Reference truth, double[] point, double l1, int features)
    {
        var gradient = truth.Gradient(point);
        for (int j = 0; j < point.Length; j++)
        {
            double weight = j < features ? l1 : 0;
            double excess = point[j] == 0 ? Math.Abs(gradient[j]) - weight : Math.Abs(gradient[j] + (weight * Math.Sign(point[j])));
            Assert.True(excess <= 1e-3 * l1, $"Variable {j} has a slope of {excess}.");
        }
    }
}
