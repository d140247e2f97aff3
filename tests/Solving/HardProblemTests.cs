namespace Composable.Tests.Solving;

/// <summary><c>Fit</c> reaches the optimum of problems on which its fast solvers are stuck.</summary>
public class HardProblemTests
{
    private static readonly Table Data = Table.Random(150, 3, seed: 3);

    public static IEnumerable<object[]> LossesAndLayouts => Cases.Product(["logistic", "squared-hinge", "squared", "huber", "poisson"], [true, false]);

    [Theory]
    [InlineData(5, 0.2)]
    [InlineData(41, 0)]
    [InlineData(41, 1e-6)]
    public void Huber_on_prices_reaches_the_optimum_though_no_row_starts_within_delta(int rows, double l2)
    {
        var random = new Random(rows);
        var areas = Vec.Build.Dense(rows, _ => random.Next(40, 400));
        var table = new Table(areas.ToColumnMatrix(), areas.Map(area => Math.Round((90 * area) + random.Next(20_000)) * 1000));
        AssertReaches(Awkward.LeastHuber(table, l2, reach: 1e8), LinearProblem.Huber(table.ToDataset(), l2).Fit());
    }

    [Fact]
    public void Huber_on_prices_by_level_reaches_each_levels_own_optimum()
    {
        var random = new Random(1);
        int[] levels = [.. Enumerable.Range(0, 120).Select(row => row < 25 ? row : random.Next(12))];
        var table = new Table(Mat.Build.Dense(120, 25, (i, j) => levels[i] == j ? 1 : 0), Vec.Build.Dense(120, _ => 1000.0 * random.Next(10_000, 90_000)));
        double least = Enumerable.Range(0, 120).GroupBy(row => levels[row])
            .Sum(rows => Awkward.Least(output => rows.Sum(row => Reference.Huber(output, table.Y[row]).Item1), reach: 1e8));
        AssertReaches(least / 120, LinearProblem.Huber(table.ToDataset(sparse: true), l2: 0).Fit());
    }

    [Theory]
    [MemberData(nameof(LossesAndLayouts))]
    public void Start_and_end_times_fit_as_well_as_their_difference(string loss, bool sparse)
    {
        var (given, easy) = Awkward.WithStartAndEnd(loss == "poisson" ? Data with { Y = Data.Y + 1 } : Data, seed: 1);
        var truth = new Reference(easy, Reference.Named(loss), l2: 0);
        AssertReaches(truth.Value(truth.Minimizer()), Linear.Problem(loss, given.ToDataset(sparse), l2: 0).Fit());
    }

    [Fact]
    public void A_Poisson_fit_with_L1_on_start_and_end_times_is_as_good_as_the_penalty_allows()
    {
        // The easy twin's optimum, written in the given columns, is feasible. With a small l1 it is nearly optimal too.
        const double L1 = 1e-5;
        var (given, easy) = Awkward.WithStartAndEnd(Data with { Y = Data.Y + 1 }, seed: 2);
        var truth = new Reference(easy, Reference.Poisson, l2: 0);
        double[] best = truth.Minimizer();
        double feasible = truth.Value(best) + (L1 * (best[..3].Sum(Math.Abs) + Math.Abs((best[3] / 1e7) - best[4]) + Math.Abs(best[4])));
        var result = LinearProblem.Poisson(given.ToDataset(), l2: 0, l1: L1).Fit();
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Value, truth.Value(best), feasible * (1 + 1e-6));
    }

    [Fact]
    public void Powers_of_a_year_fit_as_well_as_centred_ones()
    {
        var years = Vec.Build.Dense(60, i => 1990 + (i / 2.0));
        var table = new Table(Mat.Build.Dense(60, 4, (i, j) => Math.Pow(years[i], j + 1)), years.Map(year => Math.Sin(year / 5) + (0.1 * Math.Sin(year * year))));
        var truth = new Reference(table with { X = Mat.Build.Dense(60, 4, (i, j) => Math.Pow((years[i] - 2005) / 15, j + 1)) }, Reference.Squared, l2: 0);
        AssertReaches(truth.Value(truth.Minimizer()), LinearProblem.Squared(table.ToDataset(), l2: 0).Fit(), rounding: 1e-5);
    }

    [Theory]
    [InlineData(20, 300)]
    [InlineData(300, 20)]
    public void One_row_may_outweigh_all_others_a_millionfold(int rows, int columns)
    {
        var table = Table.Random(rows, columns, seed: 5);
        var weights = Vec.Build.Dense(rows, row => row == 7 ? 1e6 : 1);
        var problem = LinearProblem.Squared(table.ToDataset().WithWeights([.. weights]), intercept: false);
        AssertReaches(Awkward.LeastRidge(table, weights, problem.L2), problem.Fit());
    }

    [Fact]
    public void Wide_Huber_on_columns_of_many_scales_reaches_the_optimum()
    {
        // Every error ends far within δ, so the optimum is that of ridge regression.
        var table = Table.Random(40, 600, seed: 6);
        table = table with { X = table.X.MapIndexed((_, j, value) => j % 20 == 0 ? value * Math.Pow(10, j / 20 % 5) : value * 1e-1) };
        var problem = LinearProblem.Huber(table.ToDataset(), intercept: false);
        AssertReaches(Awkward.LeastRidge(table, Vec.Build.Dense(40, 1), problem.L2), problem.Fit());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_softmax_with_L1_on_columns_of_many_scales_meets_the_conditions_for_an_optimum(bool barrierAlone)
    {
        const double L1 = 0.01;
        var table = Table.Random(30, 200, seed: 7);
        table = new Table(table.X.MapIndexed((_, j, value) => value * Math.Pow(10, (j % 12) - 5)), Vec.Build.Dense(30, row => row % 3));
        var problem = LinearProblem.Softmax(table.ToDataset(), l2: 0, l1: L1);
        var options = new SolverOptions { Tolerance = 1e-9 };
        var result = barrierAlone ? BarrierSolver.Minimize(problem, options) : problem.Fit(options);
        Assert.True(result.Converged, result.ToString());

        double[] gradient = new double[problem.Dimension];
        problem.Evaluate(result.Point, gradient);
        var weights = Enumerable.Range(0, problem.Dimension).Where(j => j % 201 < 200).ToList();
        Assert.All(weights, j => Assert.InRange(Math.Abs(gradient[j] + (L1 * Math.Sign(result.Point[j]))), 0, L1 * (result.Point[j] == 0 ? 1.001 : 0.001)));
        Assert.InRange(weights.Count(j => result.Point[j] != 0), 1, 2 * 30);
    }

    [Fact]
    public void A_softmax_without_a_penalty_converges_to_each_levels_own_frequencies()
    {
        var random = new Random(8);
        int[] levels = [.. Enumerable.Range(0, 150).Select(row => row < 30 ? row : random.Next(8))];
        var table = new Table(Mat.Build.Dense(150, 30, (i, j) => levels[i] == j ? 1 : 0), Vec.Build.Dense(150, _ => random.Next(4)));
        double entropy = Enumerable.Range(0, 150).GroupBy(row => levels[row])
            .Sum(rows => rows.CountBy(row => table.Y[row]).Sum(count => -count.Value * Math.Log((double)count.Value / rows.Count())));
        AssertReaches(entropy / 150, LinearProblem.Softmax(table.ToDataset(sparse: true), l2: 0).Fit());
    }

    [Fact]
    public void A_separable_first_sample_does_not_hold_up_the_first_passes()
    {
        // The first column decides the label but for one row in two hundred, so that few samples show an exception.
        var table = Table.Random(20_000, 60, seed: 9, fill: 0.05);
        var signs = Vec.Build.Dense(20_000, row => row % 7 < 3 ? 1 : -1);
        table.X.SetColumn(0, signs);
        table = table with { Y = signs.MapIndexed((row, sign) => row % 200 == 100 ? -sign : sign) };
        var problem = LinearProblem.Logistic(table.ToDataset(sparse: true), l2: 0);
        var truth = new Reference(table, Reference.Logistic, l2: 0);
        double least = truth.Value(truth.Minimizer());
        Assert.InRange(problem.Fit(new() { MaxPasses = 10 }).Value, least, 4 * least);
        AssertReaches(least, problem.Fit());
    }

    [Theory]
    [MemberData(nameof(LossesAndLayouts))]
    public void The_barrier_alone_finds_the_same_zeros_and_bounds_as_the_fast_solver(string loss, bool sparse)
    {
        var table = Table.Random(200, 12, seed: 11, fill: 0.6);
        var problem = Linear.Problem(loss, (loss == "poisson" ? table with { Y = table.Y + 1 } : table).ToDataset(sparse), l1: 0.01);
        var options = new SolverOptions { Bounds = problem.WeightBounds(-0.2, 0.25), Tolerance = 1e-10 };
        var (fast, barrier) = (problem.Fit(options), BarrierSolver.Minimize(problem, options));
        Assert.Equal(nameof(ProximalNewtonSolver), fast.Solver);
        AssertReaches(fast.Value, barrier);
        Assert.Equal(fast.Point.Select(OnWall), barrier.Point.Select(OnWall));
        Assert.Contains(fast.Point, value => OnWall(value) is not null);

        static double? OnWall(double value) => value is 0 or -0.2 or 0.25 ? value : null;
    }

    [Fact]
    public void A_handover_is_one_run_with_one_budget()
    {
        var problem = LinearProblem.Squared(Awkward.WithStartAndEnd(Table.Random(40, 600, seed: 1), seed: 1).Given.ToDataset());
        var passes = new List<double>();
        var whole = problem.Fit(new() { Observer = progress => { passes.Add(progress.Passes); return true; } });
        Assert.Equal(("BarrierSolver", SolverStatus.Converged), (whole.Solver, whole.Status));
        Assert.Equal([StageReason.First, StageReason.Slow], whole.Stages.Select(stage => stage.Reason));
        Assert.Equal(passes.Order(), passes);
        Assert.Equal(whole.Passes, passes[^1]);

        var cut = problem.Fit(new() { MaxIterations = whole.Iterations - 1 });
        Assert.Equal((SolverStatus.IterationLimit, whole.Iterations - 1), (cut.Status, cut.Iterations));
        Assert.Equal(SolverStatus.PassLimit, problem.Fit(new() { MaxPasses = 50 }).Status);
        Assert.Equal(whole.Point, problem.Fit(new() { Threads = 1 }).Point);
    }

    private static void AssertReaches(double least, SolverResult<double> result, double rounding = 2e-7)
    {
        Assert.True(result.Converged, result.ToString());
        Near.Equal(least, result.Value, 1e-6 + rounding);
    }
}
