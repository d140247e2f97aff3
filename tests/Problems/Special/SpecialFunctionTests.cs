using System.Globalization;
using System.Numerics;
using static System.Double;
using static Composable.StableMath;

namespace Composable.Tests.Problems.Special;

/// <summary>The special functions and their generated derivatives, against the values that values.py has from mpmath.</summary>
public class SpecialFunctionTests
{
    private const double Relative = 1e-11;

    /// <summary>A subnormal number has too few digits for that.</summary>
    private const double Absolute = 1e-315;

    private static readonly ILookup<string, Line> Lines =
        File.ReadLines(Repository.PathOf("tests/Problems/Special/values.txt")).Select(Line.Parse).ToLookup(line => line.Name);

    private static readonly double[] Edges =
        [0, -0.0, Epsilon, 1e-310, -1, -7, 1, 2, 1e155, -1e155, 1e308, -1e308, PositiveInfinity, NegativeInfinity, NaN];

    public static TheoryData<string> Names => [.. Lines.Select(group => group.Key)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_function_and_two_derivatives_hold_to_eleven_digits(string name) => Assert.All(Lines[name], line =>
    {
        var (plain, loss) = SpecialLosses.Of(name, line.Arguments);
        AssertClose(line, line.InLast[..1], [plain(line.Z, line.Y)], Relative, Absolute);
        AssertClose(line, line.InLast, Scalars(loss, line.Z, line.Y), Relative, Absolute);
        AssertClose(line, line.InLast, Lane(loss, new Vector<double>(line.Z), new(line.Y), 0), Relative, Absolute);
    });

    [Fact]
    public void LogBeta_has_its_gradient_and_Hessian_in_both_arguments() => Assert.All(Lines[nameof(LogBeta)], line =>
    {
        double[] gradient = new double[2], hessian = new double[4];
        double value = default(SpecialLosses.LogBetaOfBoth).Evaluate(line.Arguments, gradient);
        default(SpecialLosses.LogBetaOfBoth).MultiplyHessian(line.Arguments, default, [1, 0, 0, 1], hessian);
        AssertClose(line, line.Results, [value, .. gradient, hessian[0], hessian[1], hessian[3]], Relative, Absolute);
    });

    [Theory]
    [MemberData(nameof(Names))]
    public void A_lane_has_the_same_bits_whatever_the_others_hold(string name)
    {
        var random = new Random(1);
        Line[] lines = [.. Lines[name]];
        double[] outputs = [.. Edges, .. Edges, .. lines.Select(line => line.Z)], labels = [.. Edges, .. lines.Select(line => line.Y)];
        Assert.All(lines, line =>
        {
            var loss = SpecialLosses.Of(name, line.Arguments).Loss;
            int lane = random.Next(Vector<double>.Count);
            var z = new Vector<double>(random.GetItems(outputs, Vector<double>.Count)).WithElement(lane, line.Z);
            var y = new Vector<double>(random.GetItems(labels, Vector<double>.Count)).WithElement(lane, line.Y);
            AssertClose(line, Lane(loss, new Vector<double>(line.Z), new(line.Y), 0), Lane(loss, z, y, lane), 0, 0);
        });
    }

    /// <summary>An exponent of up to 87 is rounded to a float, which leaves five digits.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Floats_agree_with_doubles(string name)
    {
        var ordinary = Lines[name].Where(line => Array.TrueForAll(line.Arguments, x => Math.Abs(x) is > 1e-3 and < 1e3)).ToList();
        Assert.True(ordinary.Count > 30);
        Assert.All(ordinary, line =>
        {
            double[] arguments = [.. line.Arguments.Select(x => (double)(float)x)];
            var (z, y, loss) = ((float)line.Z, (float)line.Y, SpecialLosses.Of(name, arguments).Loss);
            double[] expected = [.. Scalars<double>(loss, z, y).Select(x => (double)(float)x)];
            int last = Vector<float>.Count - 1;
            AssertClose(line, expected, Scalars(loss, z, y), 2e-5, 1e-36);
            AssertClose(line, expected, Lane(loss, Vector<float>.One.WithElement(last, z), new(y), last), 2e-5, 1e-36);
        });
    }

    [Theory]
    [InlineData(nameof(LogGamma), PositiveInfinity, 0.0)]
    [InlineData(nameof(LogGamma), PositiveInfinity, -3.0)]
    [InlineData(nameof(LogGamma), PositiveInfinity, PositiveInfinity)]
    [InlineData(nameof(LogGamma), NaN, NegativeInfinity)]
    [InlineData(nameof(Digamma), NegativeInfinity, 0.0)]
    [InlineData(nameof(Digamma), NaN, -3.0)]
    [InlineData(nameof(Digamma), PositiveInfinity, PositiveInfinity)]
    [InlineData(nameof(LogBeta), 0.0, 1.0, 1.0)]
    [InlineData(nameof(LogBeta), PositiveInfinity, 0.0, 2.0)]
    [InlineData(nameof(LogBeta), NegativeInfinity, 2.0, PositiveInfinity)]
    [InlineData(nameof(LogBeta), NaN, -0.5, 2.0)]
    [InlineData(nameof(LogBeta), NaN, 20.0, -1e9)]
    [InlineData(nameof(Erf), -1.0, NegativeInfinity)]
    [InlineData(nameof(Erfc), 1.0, 0.0)]
    [InlineData(nameof(Erfc), 2.0, NegativeInfinity)]
    [InlineData(nameof(Erfc), 0.0, PositiveInfinity)]
    [InlineData(nameof(NormalCdf), 0.5, 0.0)]
    [InlineData(nameof(NormalCdf), 0.0, NegativeInfinity)]
    [InlineData(nameof(NormalCdf), 1.0, 1e308)]
    [InlineData(nameof(LogNormalCdf), NegativeInfinity, NegativeInfinity)]
    [InlineData(nameof(LogNormalCdf), 0.0, PositiveInfinity)]
    [InlineData(nameof(NormalQuantile), NegativeInfinity, 0.0)]
    [InlineData(nameof(NormalQuantile), PositiveInfinity, 1.0)]
    [InlineData(nameof(NormalQuantile), NaN, -1e-300)]
    [InlineData(nameof(NormalQuantile), NaN, 1.0000000000000002)]
    [InlineData(nameof(LogBesselI0), PositiveInfinity, NegativeInfinity)]
    [InlineData(nameof(RegularizedGamma), 0.0, 0.01, 0.0)]
    [InlineData(nameof(RegularizedGamma), 0.0, 1e9, 0.0)]
    [InlineData(nameof(RegularizedGamma), 1.0, 0.0, 3.0)]
    [InlineData(nameof(RegularizedGamma), 1.0, 30.0, PositiveInfinity)]
    [InlineData(nameof(RegularizedGamma), NaN, 2.0, -1.0)]
    [InlineData(nameof(RegularizedGamma), NaN, -0.5, 1.0)]
    [InlineData(nameof(RegularizedUpperGamma), 1.0, 30.0, 0.0)]
    [InlineData(nameof(RegularizedUpperGamma), 0.0, 1e9, PositiveInfinity)]
    [InlineData(nameof(RegularizedBeta), 0.0, 20.0, 30.0, 0.0)]
    [InlineData(nameof(RegularizedBeta), 1.0, 0.01, 0.02, 1.0)]
    [InlineData(nameof(RegularizedBeta), 1.0, 0.0, 3.0, 0.2)]
    [InlineData(nameof(RegularizedBeta), 0.0, 3.0, 0.0, 0.2)]
    [InlineData(nameof(RegularizedBeta), NaN, 2.0, 3.0, 1.5)]
    [InlineData(nameof(RegularizedBeta), NaN, 2.0, -3.0, 0.5)]
    public void An_edge_gives_the_limit_and_what_is_beyond_it_NaN(string name, double expected, params double[] arguments)
    {
        var (plain, loss) = SpecialLosses.Of(name, arguments);
        var (z, y) = (arguments[^1], arguments[0]);
        Assert.Equal([expected, expected, expected], [plain(z, y), Scalars(loss, z, y)[0], Lane(loss, new Vector<double>(z), new(y), 0)[0]]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void NaN_gives_NaN(string name) => Assert.All(Scalars(SpecialLosses.Of(name, [2, 3]).Loss, NaN, 2), found => Assert.Equal(NaN, found));

    /// <summary>1 − e⁻ˣ, 1 − (1 + x)·e⁻ˣ, 1 − (1 − x)³, x⁴ and 3x² − 2x³.</summary>
    [Theory]
    [InlineData(nameof(RegularizedGamma), 1.0, -1.0, 1.0, 0.0)]
    [InlineData(nameof(RegularizedGamma), 0.0, 1.0, 2.0, 0.0)]
    [InlineData(nameof(RegularizedBeta), 3.0, -6.0, 1.0, 3.0, 0.0)]
    [InlineData(nameof(RegularizedBeta), 4.0, 12.0, 4.0, 1.0, 1.0)]
    [InlineData(nameof(RegularizedBeta), 0.0, -6.0, 2.0, 2.0, 1.0)]
    public void An_incomplete_function_has_its_derivatives_at_the_ends(string name, double slope, double curvature, params double[] arguments)
    {
        double[] found = Scalars(SpecialLosses.Of(name, arguments).Loss, arguments[^1], arguments[0]);
        Near.Equal(slope, found[1], Relative);
        Near.Equal(curvature, found[2], Relative);
    }

    [Theory]
    [InlineData(NegativeInfinity)]
    [InlineData(NegativeInfinity, NegativeInfinity, NegativeInfinity)]
    [InlineData(3.0, NegativeInfinity, 3.0)]
    [InlineData(PositiveInfinity, 1.0, PositiveInfinity, PositiveInfinity)]
    [InlineData(NaN, PositiveInfinity, NaN, 1.0)]
    [InlineData(NaN, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, NaN, 9.0)]
    public void LogSumExp_has_the_limits_at_its_edges(double expected, params double[] values) => Assert.Equal(expected, LogSumExp(values));

    [Fact]
    public void LogSumExp_sums_a_geometric_series_at_any_height() => Property.ForSeeds(seed =>
    {
        var random = new Random(seed);
        var (count, top) = (random.Next(1, 40), random.GetItems([-1e5, 0, 800], 1)[0]);
        double[] values = [.. Enumerable.Range(0, count).Select(k => top - (0.25 * k))];
        random.Shuffle(values);
        Near.Equal(top + Math.Log((1 - Math.Exp(-0.25 * count)) / (1 - Math.Exp(-0.25))), LogSumExp(values), 1e-14);
    });

    [Fact]
    public void LogSumExp_keeps_terms_that_are_lost_beside_the_largest() => Near.Equal(2 * Math.Exp(-50), LogSumExp([-50, 0, -50]), 1e-15);

    private static double[] Scalars<T>(IWholeLoss loss, T z, T y)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        [.. new[] { loss.Evaluate(z, y, out var slope), slope, loss.Curvature(z, y) }.Select(CreateChecked)];

    private static double[] Lane<T>(ILoss loss, Vector<T> z, Vector<T> y, int lane)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        [.. new[] { loss.Evaluate(z, y, out var slope)[lane], slope[lane], loss.Curvature(z, y)[lane] }.Select(CreateChecked)];

    private static void AssertClose(Line line, double[] expected, double[] found, double relative, double absolute) => Assert.True(
        expected.Zip(found, (a, b) => a.Equals(b) || (IsFinite(a) && Math.Abs(a - b) <= absolute + (relative * Math.Abs(a)))).All(isClose => isClose),
        $"At {string.Join(", ", line.Arguments)}: expected {string.Join(", ", expected)}, found {string.Join(", ", found)}");

    private sealed record Line(string Name, double[] Arguments, double[] Results)
    {
        public double Z => Arguments[^1];

        public double Y => Arguments[0];

        /// <summary>The value, and the slope and curvature in the last argument.</summary>
        public double[] InLast => Name == nameof(LogBeta) ? [Results[0], Results[2], Results[5]] : Results;

        public static Line Parse(string text)
        {
            string[] words = text.Split(' ');
            int colon = Array.IndexOf(words, ":");
            return new(words[0], Numbers(words[1..colon]), Numbers(words[(colon + 1)..]));

            static double[] Numbers(string[] words) => [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        }
    }
}
