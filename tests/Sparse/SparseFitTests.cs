namespace Composable.Tests.Sparse;

public class SparseFitTests
{
    private const int Side = 18, Size = Side * Side;

    private static readonly int[] Links = Levelling.Grid(Side);

    [Theory]
    [InlineData(SparseSolving.Factor)]
    [InlineData(SparseSolving.Iterate)]
    public void Each_way_of_solving_finds_the_true_cameras_and_points(SparseSolving solving)
    {
        var (model, truth) = Bearings.Sample();
        double[] start = [.. truth.Select((value, j) => value + (0.05 * Math.Sin(j)))];
        var result = SparseLevenbergMarquardtSolver.Minimize<double, Bearings>(model, start, new() { Solving = solving });
        Assert.Equal((SolverStatus.Converged, StopCause.None), (result.Status, result.Cause));
        Assert.All(truth.Zip(result.Point), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    public void Fit_solves_a_linear_model_in_a_few_steps_to_the_same_bits_on_any_threads()
    {
        var model = new Levelling(Levelling.Grid(70), 4900, anchors: 1);
        var (one, three) = (model.Fit(new double[4900], new() { Threads = 1 }), model.Fit(new double[4900], new() { Threads = 3 }));
        Assert.Equal((nameof(SparseLevenbergMarquardtSolver), SolverStatus.Converged, StopCause.None), (one.Solver, one.Status, one.Cause));
        Assert.InRange(one.Iterations, 1, 3);
        Assert.InRange(one.Passes, 1, 15);
        Assert.Equal(one.Point, three.Point);
        Assert.All(model.Gradient(one.Point), slope => Assert.Equal(0, slope, 1e-13));
    }

    [Theory]
    [InlineData(SparseSolving.Factor, 0, 0)]
    [InlineData(SparseSolving.Factor, 1, 1)]
    [InlineData(SparseSolving.Iterate, 0, 0)]
    [InlineData(SparseSolving.Iterate, 1, 1)]
    public void A_free_gauge_or_an_untouched_variable_converges_and_is_reported(SparseSolving solving, int anchors, int untouched)
    {
        var model = new Levelling(Links, Size + untouched, anchors);
        double[] start = Patterns.Wave(Size + untouched);
        var result = SparseLevenbergMarquardtSolver.Minimize<double, Levelling>(model, start, new() { Solving = solving });
        Assert.Equal((SolverStatus.Converged, StopCause.Undetermined), (result.Status, result.Cause));
        Assert.All(model.Gradient(result.Point), slope => Assert.Equal(0, slope, 1e-9));
        Assert.Equal(start[Size..], result.Point[Size..]);
    }

    [Fact]
    public void A_dense_row_that_fixes_the_gauge_costs_a_few_more_products()
    {
        var model = new CentredLevelling(Levelling.Grid(40), 1600);
        var result = model.Fit(Patterns.Wave(1600));
        Assert.Equal((nameof(SparseLevenbergMarquardtSolver), SolverStatus.Converged, StopCause.None), (result.Solver, result.Status, result.Cause));
        Assert.Equal(0, result.Point.Sum(), 1e-9);
        Assert.All(model.Gradient(result.Point), slope => Assert.Equal(0, slope, 1e-10));
    }

    [Theory]
    [InlineData(SparseSolving.Factor)]
    [InlineData(SparseSolving.Iterate)]
    public void Bounds_hold_and_no_free_slope_is_left(SparseSolving solving)
    {
        var model = new Levelling(Links, Size, anchors: 1);
        var options = new SparseLevenbergMarquardtSolver.Options { Solving = solving, Bounds = new(-0.3, 0.4) };
        var result = SparseLevenbergMarquardtSolver.Minimize<double, Levelling>(model, Patterns.Wave(Size), options);
        Assert.True(result.Converged);
        Assert.InRange(result.Point.Count(value => value is -0.3 or 0.4), 20, Size - 20);
        Assert.All(result.Point.Zip(model.Gradient(result.Point)), at => Assert.Equal(at.First, Math.Clamp(at.First - at.Second, -0.3, 0.4), 1e-9));
    }

    [Fact]
    public void A_jacobian_that_is_too_dense_is_left_to_the_other_presets()
    {
        var model = new RunningSums(120);
        var refused = SparseLevenbergMarquardtSolver.Minimize<double, RunningSums>(model, new double[120], new() { MaxDensity = 0.25 });
        Assert.Equal((SolverStatus.InvalidStart, StopCause.TooDense), (refused.Status, refused.Cause));
        var result = model.Fit(new double[120]);
        Assert.Equal((nameof(LevenbergMarquardtSolver), true), (result.Solver, result.Converged));
        Assert.All(result.Point, value => Assert.Equal(1, value, 1e-8));
    }

    [Fact]
    public void A_penalty_is_part_of_the_factor()
    {
        var model = new Smoothing(500);
        var result = model.Fit(new double[500]);
        Assert.Equal((nameof(SparseLevenbergMarquardtSolver), true), (result.Solver, result.Converged));
        Assert.InRange(result.Iterations, 1, 25);
        Assert.All(model.Gradient(result.Point), slope => Assert.Equal(0, slope, 1e-9));
    }

    [Fact]
    public void A_fit_in_float_reaches_the_same_value()
    {
        var model = new Levelling(Links, Size, anchors: 1);
        var narrow = model.Fit(new float[Size]);
        Assert.True(narrow.Converged);
        Near.Equal(model.Fit(new double[Size]).Value, narrow.Value, 1e-5);
    }

    [Fact]
    public void A_limit_of_time_ends_the_run_inside_its_first_factorisation()
    {
        var model = new Levelling(Links, Size, anchors: 1);
        var late = model.Fit(new double[Size], new() { MaxTime = TimeSpan.Zero });
        var cancelled = model.Fit(new double[Size], new() { CancellationToken = new(canceled: true) });
        Assert.Equal((SolverStatus.TimeLimit, SolverStatus.Cancelled, 0), (late.Status, cancelled.Status, late.Iterations));
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 0)]
    [InlineData(0.9, 0.02)]
    public void Fit_turns_to_Newtons_method_on_a_long_chain(double ceiling, double least)
    {
        var result = new Taut(3000).Fit(new double[3000], new() { Bounds = double.IsFinite(ceiling) ? new(0, ceiling) : null });
        Assert.Equal((nameof(SparseNewtonSolver), true), (result.Solver, result.Converged));
        Assert.Equal(least, result.Value, 1e-10);
        Assert.InRange(result.Stages[^1].Iterations, 1, 10);
    }

    [Theory]
    [InlineData(SparseSolving.Factor)]
    [InlineData(SparseSolving.Iterate)]
    public void Newtons_method_leaves_a_region_of_negative_curvature(SparseSolving solving)
    {
        double[] start = [.. Patterns.Wave(400).Select(value => 0.05 + (0.01 * value))];
        var result = SparseNewtonSolver.Minimize<double, Wells>(new Wells(400), start, new() { Solving = solving });
        Assert.True(result.Converged);
        Assert.All(result.Point, value => Assert.Equal(1, value, 1e-6));
    }

    [Fact]
    public void Standard_errors_are_those_of_the_dense_covariance()
    {
        // The grid is tied down. Beside it are a pair that is tied only to each other, and a variable that is in no row.
        var model = new Levelling([.. Links, Size, Size + 1], Size + 3, anchors: 2);
        double[] point = Patterns.Wave(Size + 3), errors = model.StandardErrors(point), ones = [.. Enumerable.Repeat(1.0, 320)];
        Assert.Equal([Size, Size + 1, Size + 2], Enumerable.Range(0, Size + 3).Where(j => double.IsPositiveInfinity(errors[j])));
        Assert.Equal(ModelUncertainty.StandardErrors(model.Covariance(point))[..Size], errors[..Size], (a, b) => Math.Abs((a / b) - 1) < 1e-9);
        var wells = new Wells(320);
        Assert.Equal(ModelUncertainty.StandardErrors(wells.Covariance(ones)), wells.StandardErrors(ones), (a, b) => Math.Abs((a / b) - 1) < 1e-9);
        Assert.Contains("not a minimum", Assert.Throws<ArgumentException>(() => wells.StandardErrors(new double[320])).Message);
    }

    [Fact]
    public void Standard_errors_of_a_chain_too_long_for_a_square_matrix_grow_as_a_random_walk()
    {
        // One link is measured twice, which leaves a degree of freedom.
        const int Length = 60_000;
        var model = new Levelling([.. Enumerable.Range(1, Length - 1).SelectMany(j => new[] { j - 1, j }), Length - 2, Length - 1], Length, anchors: 1);
        double[] errors = model.StandardErrors(new double[Length]);
        Assert.All([99, 9_999, 39_999], j => Near.Equal(Math.Sqrt(j + 1), errors[j] / errors[0], 1e-6));
    }
}
