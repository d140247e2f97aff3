using Composable.Cli;

namespace Composable.Tests.Solving;

public class OptimumTests
{
    private static readonly Table Data = Table.Random(400, 8, seed: 7, fill: 0.7);

    private static readonly string[] Noisy = ["sgd", "obfgs", "res", "olbfgs", "sqn", "adam", "adagrad"];

    private static readonly Dictionary<string, Table> Awkward = new()
    {
        ["scaled and shifted"] = Data.WithColumn(0, x => 1e6 * x).WithColumn(1, x => x + 1e6).WithColumn(2, x => 1e-6 * x),
        ["sorted by label"] = Data.WithRows(Enumerable.Range(0, 400).OrderBy(i => Data.Y[i])),
        ["reversed"] = Data.WithRows(Enumerable.Range(0, 400).Reverse()),
        ["duplicated, constant and empty columns"] = (Data with { X = Data.X.Append(Data.X) }).WithColumn(8, _ => 3).WithColumn(9, _ => 0),
        ["more columns than rows"] = Table.Random(30, 80, seed: 8),
        ["many rows, sorted"] = Table.Random(9000, 6, seed: 9) is var tall ? tall.WithRows(Enumerable.Range(0, 9000).OrderBy(i => tall.Y[i])).WithColumn(0, x => x + 1e6) : Data,
    };

    public static IEnumerable<object[]> Solvers => Cases.Product([.. SolverTable.Names.Except(Noisy)], [true, false]);

    public static TheoryData<string> AwkwardNames => [.. Awkward.Keys];

    public static TheoryData<string> AllSolvers => [.. SolverTable.Names];

    public static TheoryData<string> NoisySolvers => [.. Noisy];

    public static IEnumerable<object[]> AwkwardCases => Cases.Product(["auto", "lbfgs", "svrg-lbfgs"], [.. Awkward.Keys], [true, false]);

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Presets_reach_newtons_optimum(string solver, bool intercept) =>
        new Reference(Data, Reference.Logistic, intercept: intercept).AssertOptimal(Fit(solver, LinearProblem.Logistic(Data.ToDataset(sparse: intercept), intercept: intercept)));

    [Theory]
    [MemberData(nameof(NoisySolvers))]
    public void Presets_without_variance_reduction_get_close_and_say_that_they_stopped_short(string solver)
    {
        var truth = new Reference(Data, Reference.Logistic);
        var result = Fit(solver, LinearProblem.Logistic(Data.ToDataset()), new() { MaxPasses = 100 });
        Assert.Equal(SolverStatus.PassLimit, result.Status);
        Near.Equal(truth.Value(truth.Minimizer()), result.Value, 0.02);
    }

    [Theory]
    [MemberData(nameof(AllSolvers))]
    public void A_huge_penalty_leaves_the_intercept_at_the_log_odds(string solver)
    {
        var table = new Table(Rig.Gaussian(4, 2, 1), Vec.Build.DenseOfArray([1, 1, 1, -1]));
        foreach (bool sparse in (bool[])[true, false])
            Assert.Equal(Math.Log(3), Fit(solver, LinearProblem.Logistic(table.ToDataset(sparse), l2: 1e8)).Point[^1], Noisy.Contains(solver) ? 0.03 : 0.003);
    }

    [Fact]
    public void A_run_cut_short_on_a_sample_reports_the_whole_objective()
    {
        var result = SvrgLbfgsFastSolver.Minimize(LinearProblem.Logistic(Data.ToDataset()), new double[9], new() { MaxIterations = 5 });
        Near.Equal(new Reference(Data, Reference.Logistic).Value(result.Point), result.Value, 1e-12);
        Assert.True(result.Value <= Math.Log(2) + 1e-15);
    }

    [Theory]
    [MemberData(nameof(AwkwardCases))]
    public void Awkward_data_reaches_the_optimum_at_default_settings(string solver, string name, bool sparse) =>
        new Reference(Awkward[name], Reference.Logistic).AssertOptimal(Fit(solver, LinearProblem.Logistic(Awkward[name].ToDataset(sparse))));

    [Theory]
    [MemberData(nameof(AwkwardNames))]
    public void The_solver_for_wide_data_reaches_the_optimum(string name) =>
        new Reference(Awkward[name], Reference.Logistic).AssertOptimal(WideSolver.Minimize(LinearProblem.Logistic(Awkward[name].ToDataset(sparse: true)), new double[Awkward[name].X.ColumnCount + 1]));

    [Fact]
    public void Auto_says_which_solver_it_chose()
    {
        Assert.Equal(nameof(SketchedSolver), LinearProblem.Logistic(Data.ToDataset()).Fit().Solver);
        Assert.Equal(nameof(WideSolver), LinearProblem.Logistic(Table.Random(20, 900, seed: 1, fill: 0.05).ToDataset(sparse: true)).Fit().Solver);
    }

    [Fact]
    public void A_singular_design_without_a_penalty_reaches_the_optimum()
    {
        var table = Awkward["duplicated, constant and empty columns"];
        new Reference(table, Reference.Logistic, l2: 0).AssertOptimal(Fit(SolverTable.Names[0], LinearProblem.Logistic(table.ToDataset(), l2: 0)));
    }

    [Fact]
    public void An_outlier_whose_curvature_fades_does_not_pass_for_the_optimum()
    {
        // Row 0 holds the first weight near 0 until that row is fitted; the other rows want it far larger.
        var table = Data with { X = Data.X.Clone() };
        table.X.SetColumn(0, table.X.Column(0) + table.Y);
        table.X[0, 0] = 1e9 * table.Y[0];
        var rest = new Reference(table.WithRows(Enumerable.Range(1, 399)), Reference.Logistic, 1.0 / 400, weights: Vec.Build.Dense(399, 1.0 / 400));
        var result = Fit(SolverTable.Names[0], LinearProblem.Logistic(table.ToDataset()));
        Assert.True(result.Converged, result.ToString());
        Near.Equal(rest.Value(rest.Minimizer()), result.Value, 1e-6);
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-3)]
    [InlineData(1e-10)]
    public void The_tolerance_bounds_the_relative_gap(double tolerance)
    {
        var truth = new Reference(Data, Reference.Logistic);
        var result = DefaultSolver.Minimize(LinearProblem.Logistic(Data.ToDataset()), new double[9], new() { Tolerance = tolerance });
        Assert.True(result.Converged);
        Near.Equal(truth.Value(truth.Minimizer()), truth.Value(result.Point), tolerance);
    }

    [Fact]
    public void Separable_data_without_a_penalty_gives_finite_weights_and_says_so()
    {
        var result = Fit(SolverTable.Names[0], LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense([-2.0, -1, 1, 3], 4, 1), [0, 0, 1, 1]), l2: 0));
        Assert.Contains("separable", result.Message);
        Assert.InRange(result.Point[0], 10, 1e6);
    }

    [Fact]
    public void Float_reaches_the_optimum_and_names_its_precision_limit()
    {
        var truth = new Reference(Data, Reference.Logistic);
        var problem = LinearProblem.Logistic(Data.ToDataset<float>());
        SolverResult<float>[] results =
            [DefaultSolver.Minimize(problem, new float[9]), ExampleSolver.Minimize(problem, new float[9]), DefaultSolver.Minimize(problem, new float[9], new() { Tolerance = 1e-12 })];
        Assert.Equal([SolverStatus.Converged, SolverStatus.Converged, SolverStatus.PrecisionLimit], results.Select(result => result.Status));
        Assert.All(results, result => Near.Equal(truth.Value(truth.Minimizer()), truth.Value([.. result.Point.Select(x => (double)x)]), 1e-6));
    }

    [RealDataFact]
    public void The_example_fits_a9a()
    {
        var data = DataFile.Load<double>(RealData.PathOf("libsvm/a9a"));
        var result = ExampleSolver.Minimize(LinearProblem.Logistic(data), new double[124]);
        new Reference(new Table(data.Features.ToMat(), data.Labels.ToVec()), Reference.Logistic).AssertOptimal(result);
    }

    internal static SolverResult<double> Fit(string solver, LinearProblem<double> problem, SolverOptions? options = null) =>
        SolverTable.Find(solver).Fit(problem, options ?? new());
}
