using static System.Math;

namespace Composable.Tests.Solving;

/// <summary>Functions that give only their value.</summary>
public class NoGradientTests
{
    private static readonly Dictionary<string, (Func<ReadOnlySpan<double>, double> Function, double[] Start, double First)> Smooth = new()
    {
        ["a large constant"] = (x => Valley(x) + 1e4, [-1.2, 1], 1),
        ["tiny values"] = (x => 1e-12 * Valley(x), [-1.2, 1], 1),
        ["mixed units"] = (x => Valley([1e8 * x[0], 1e-8 * x[1]]), [-1.2e-8, 1e8], 1e-8),
        ["mixed units from 0"] = (x => Valley([1e8 * x[0], 1e-8 * x[1]]), [0, 0], 1e-8),
        ["a tiny start"] = (Valley, [1e-12, 1e-13], 1),
        ["an optimal start"] = (Valley, [1, 1], 1),
        ["cancellation"] = (x => (x[0] * x[0]) - (2 * x[0]) + 1, [3], 1),
        ["an edge of the domain"] = (x => x[0] - (1e-7 * Log(x[0])), [1], 1e-7),
        ["an unused variable"] = (x => Pow(x[0] - 1, 2) + 3, [3, 1], 1),
        ["a saddle"] = (x => Pow(x[0] - 1, 2) + Pow((x[1] * x[1]) - 1, 2), [2, 0], 1),
    };

    public static TheoryData<string> Names => [.. Smooth.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_steps_suit_the_function(string name)
    {
        var (function, start, first) = Smooth[name];
        var result = LbfgsSolver.Minimize(function, start);
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(1, result.Point[0] / first, 1e-5);
    }

    [Fact]
    public void A_variable_may_be_mostly_an_offset()
    {
        var result = LbfgsSolver.Minimize(x => -Exp(-Pow((x[0] - 1.7e9) / 100, 2)), [1.7e9 + 60]);
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(1.7e9, result.Point[0], 1e-2);
    }

    [Fact]
    public void The_bias_of_the_differences_does_not_use_up_the_budget()
    {
        var result = NonlinearCgSolver.Minimize(x => (x[0] * x[0]) + Pow((x[1] * x[1]) - 1, 2), [1.0, 0]);
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Passes, 1, 1000);
    }

    [Theory]
    [InlineData(-2)]
    [InlineData(0.499_999_9)]
    [InlineData(0.5)]
    public void No_call_is_outside_the_bounds(double lower)
    {
        double Checked(ReadOnlySpan<double> x)
        {
            Assert.InRange(x[0], lower, 0.5);
            return Valley(x);
        }

        var result = LbfgsSolver.Minimize(Checked, [-3.0, 1], new() { Bounds = new([lower, -2], [0.5, 2]) });
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(0.5, result.Point[0]);
        Assert.Equal(0.25, result.Point[1], 1e-7);
    }

    [Fact]
    public void A_kink_or_noise_is_not_called_converged()
    {
        var random = new Random(1);
        SolverResult<double>[] results =
        [
            LbfgsSolver.Minimize(x => (10 * Abs(x[0] - x[1])) + Pow(x[0] + x[1] - 2, 2), [3.3, 1]),
            LbfgsSolver.Minimize(x => Valley(x) + 1 + (1e-6 * random.NextDouble()), [-1.2, 1]),
            LbfgsSolver.Minimize(x => Round(Valley(x), 3), [-1.2, 1]),
        ];

        Assert.All(results, result => Assert.True(result.Status is SolverStatus.Stalled or SolverStatus.PrecisionLimit, result.ToString()));
        Assert.All(results, result => Assert.Contains("[Objective]", result.Message));
    }

    [Fact]
    public void Options_and_the_destination_hold_for_all_runs()
    {
        double[] point = [-1.2, 1];
        Assert.True(LbfgsSolver.Minimize(Valley, point, new() { MaxIterations = 5 }) is { Status: SolverStatus.IterationLimit, Iterations: 5 });
        Assert.Equal(SolverStatus.StoppedByObserver, LbfgsSolver.Minimize(Valley, point, new() { Observer = at => at.Iterations < 3 }).Status);
        Assert.Equal(SolverStatus.InvalidStart, LbfgsSolver.Minimize(_ => double.NaN, point).Status);
        var refusal = Assert.Throws<NotSupportedException>(() => DefaultSolver.Minimize(Valley, point, new() { Bounds = new(0, 1) }));
        Assert.Contains(nameof(LbfgsSolver), refusal.Message);

        Assert.Same(point, PlaneSolver.Minimize(Valley, point, destination: point).Point);
        Assert.Equal(1, point[0], 1e-6);
    }

    [Fact]
    public void Float_reaches_its_own_tolerance()
    {
        var result = LbfgsSolver.Minimize(x => 3 + MathF.Pow(x[1] - x[0], 2) + MathF.Pow(1 - x[0], 2), [-1.2f, 1]);
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(1, result.Point[1], 1e-2);
    }

    [Fact]
    public void A_method_group_that_fits_both_overloads_gives_its_gradient()
    {
        var result = LbfgsSolver.Minimize(Both, [1.0, 2]);
        Assert.Equal(0, result.Value, 1e-10);
        Assert.Equal(1, Both(result.Point), 1e-10);
    }

    private static double Both(ReadOnlySpan<double> x) => 1 + Valley(x);

    private static double Both(ReadOnlySpan<double> x, Span<double> gradient) => Functions.Rosenbrock(x, gradient);

    private static double Valley(ReadOnlySpan<double> x) => (100 * Pow(x[1] - (x[0] * x[0]), 2)) + Pow(1 - x[0], 2);
}
