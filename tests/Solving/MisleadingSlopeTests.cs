namespace Composable.Tests.Solving;

/// <summary>Models whose slopes are 0, tiny or infinite where their values still fall.</summary>
public partial class MisleadingSlopeTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 30).Select(i => 0.2 * i)];

    [Theory]
    [InlineData(1.7e9, 1)]
    [InlineData(1.7e9, 0.1)]
    [InlineData(1.7e12, 1e3)]
    [InlineData(1.7e12, 1)]
    [InlineData(6.4e17, 1e7)]
    [InlineData(2.46e6, 1e-3)]
    public void A_line_through_timestamps_finds_its_slope(double origin, double spacing)
    {
        double[] steps = [.. Enumerable.Range(0, 100).Select(i => (double)i)];
        double[] levels = [.. steps.Zip(Rig.Gaussian(steps.Length, 1, 1).Column(0), (step, noise) => 3 + (0.5 * step) + (0.1 * noise))];

        var result = new Line([.. steps.Select(step => origin + (spacing * step))], levels).Fit([0.0, 0]);

        Assert.True(result.Converged, result.ToString());
        Near.Equal(MathNet.Numerics.Fit.Line(steps, levels).B, result.Point[1] * spacing, 1e-4);
    }

    [Fact]
    public void A_guard_in_a_corner_of_the_bounds_is_left_along_the_one_edge_that_falls() =>
        Near.Equal(-0.2025, LbfgsSolver.Minimize<double>(Cone, [0, 0], new() { Bounds = new(0, 10) }).Value, 1e-7);

    [Fact]
    public void A_plateau_is_left_though_another_flat_variable_rises_sooner() =>
        Assert.InRange(LbfgsSolver.Minimize<double>(TwoPlateaus, [0, 0, 0]).Value, 0, 1e-9);

    [Fact]
    public void A_narrow_dip_is_found_where_all_else_is_flat() => Assert.InRange(LbfgsSolver.Minimize<double>(Dip, [1]).Value, 0, 1e-9);

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-3)]
    public void A_start_inside_a_guard_is_left(double guard) =>
        AssertArrives([0.3], new Arc(Times, At(t => (1 - Math.Cos(0.3 * t)) / 0.3), guard).Fit([0.0]));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_power_of_zero_is_left(double factor) =>
        AssertArrives([2, 1.5], new PowerLaw(Times, At(t => 2 * Math.Pow(t, 1.5))).Fit([factor, 0]));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_infinite_slope_leads_off_its_edge(bool isBounded) =>
        AssertArrives([-3], default(RootOfRest).Fit([1.0], new() { Bounds = isBounded ? new Bounds(-10, 1) : null }));

    [Theory]
    [InlineData(1e-14)]
    [InlineData(1e-6)]
    [InlineData(1e-3)]
    public void A_bisection_is_not_converged_and_its_variable_is_named(double width)
    {
        var model = new Bisection(Times, At(t => (0.5 * t) + Math.Asinh(2 * t)), width);
        SolverResult<double>[] results = [model.Fit([0.0, 1]), LbfgsSolver.Minimize<double, Bisection>(model, [0.0, 1])];
        Assert.All(results, result => Assert.Equal(SolverStatus.Stalled, result.Status));
        Assert.All(results, result => Assert.Matches("^Values and slopes disagree for variable 1:.*bisection.*Newton step", result.Message));
    }

    [Fact]
    public void A_slope_that_lacks_one_of_its_terms_is_named()
    {
        var result = DefaultSolver.Minimize(
            (x, gradient) =>
            {
                (gradient[0], gradient[1]) = (2 * (x[0] - 3), 2 * (x[1] - 1));
                return Math.Pow(x[0] - 3, 2) + Math.Pow(x[1] - 1, 2) + (0.1 * x[1]);
            },
            [3.0, 1]);
        Assert.Equal(SolverStatus.Stalled, result.Status);
        Assert.Matches("variable 1: .* rate 0.1\\. .*Check.Gradient", result.Message);
    }

    [Fact]
    public void An_invalid_start_names_its_first_row()
    {
        double[] times = [.. Enumerable.Range(0, 3000).Select(row => row is 2047 or 2500 ? -1.0 : 1)];
        var result = new PowerLaw(times, times).Fit([1, 0.5]);
        Assert.Equal(SolverStatus.InvalidStart, result.Status);
        Assert.Contains("row 2047 gives NaN", result.Message);
    }

    [Fact]
    public void An_invalid_start_without_rows_names_its_variable()
    {
        var result = default(RootOfRest).Fit([2.0]);
        Assert.Equal(SolverStatus.InvalidStart, result.Status);
        Assert.Contains("variable 0 is NaN", result.Message);
    }

    /// <summary>The least value is −0.2025, at (0.45, 0).</summary>
    private static double Cone(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double radius = double.Hypot(x[0], x[1]);
        gradient.Clear();
        if (radius < 1e-12)
            return 0;

        gradient[0] = (0.1 * x[0] / radius) - 1 + (2 * x[0]);
        gradient[1] = (0.1 * x[1] / radius) + 5;
        return (0.1 * radius) - x[0] + (5 * x[1]) + (x[0] * x[0]);
    }

    private static double TwoPlateaus(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double wall = Math.Max(0, (x[0] * x[0]) - 0.01), ramp = Math.Max(0, x[1] - 2) - 1;
        gradient[0] = 200 * wall * x[0];
        gradient[1] = x[1] > 2 ? 2 * ramp : 0;
        gradient[2] = 2 * (x[2] - 1);
        return (50 * wall * wall) + (ramp * ramp) + Math.Pow(x[2] - 1, 2);
    }

    private static double Dip(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double offset = (x[0] - 3) / 0.6, depth = Math.Max(0, 1 - (offset * offset));
        gradient[0] = 4 * depth * offset / 0.6;
        return 1 - (depth * depth);
    }

    private static double[] At(Func<double, double> curve) => [.. Times.Select(curve)];

    private static void AssertArrives(double[] expected, SolverResult<double> result)
    {
        Assert.True(result.Converged, result.ToString());
        Assert.All(expected.Zip(result.Point), pair => Near.Equal(pair.First, pair.Second, 1e-6));
    }

    [FiniteSum]
    private readonly partial struct Line(double[] times, double[] levels)
    {
        public int Rows => times.Length;

        public int Dimension => 2;

        public double Term(ReadOnlySpan<double> x, int row) => Math.Pow(x[0] + (x[1] * times[row]) - levels[row], 2);
    }

    /// <summary>How far a path of constant curvature has left its tangent.</summary>
    [LeastSquares]
    private readonly partial struct Arc(double[] lengths, double[] offsets, double guard)
    {
        public int Rows => lengths.Length;

        public int Dimension => 1;

        public double Residual(ReadOnlySpan<double> x, int row) =>
            (Math.Abs(x[0]) < guard ? 0 : (1 - Math.Cos(x[0] * lengths[row])) / x[0]) - offsets[row];
    }

    [LeastSquares]
    private readonly partial struct PowerLaw(double[] times, double[] levels)
    {
        public int Rows => times.Length;

        public int Dimension => 2;

        public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * Math.Pow(times[row], x[1])) - levels[row];
    }

    [Objective]
    private partial struct RootOfRest
    {
        public static double Value(double x) => ((1 - x) / 4) - Math.Sqrt(1 - x);
    }

    /// <summary>The curve a·t + v, where sinh v = b·t.</summary>
    [LeastSquares]
    private readonly partial struct Bisection(double[] times, double[] levels, double width)
    {
        public int Rows => times.Length;

        public int Dimension => 2;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            double low = -5, high = 5;
            while (high - low > width)
            {
                double middle = (low + high) / 2;
                if (Math.Sinh(middle) > x[1] * times[row])
                    high = middle;
                else
                    low = middle;
            }

            return (x[0] * times[row]) + low - levels[row];
        }
    }
}
