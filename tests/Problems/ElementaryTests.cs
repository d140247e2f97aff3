using System.Globalization;
using System.Numerics;
using static Composable.Authoring.FormulaMath;

namespace Composable.Tests.Problems;

/// <summary>The vector functions against <see cref="Math"/>. A tolerance counts units in the last place, the reference's too.</summary>
public class ElementaryTests
{
    private const int Samples = 20_000;

    private static readonly double[] Sizes =
    [
        0, double.Epsilon, 3 * double.Epsilon, 2 * double.Epsilon, 1e-310, 2.2250738585072014e-308, 1e-200,
        float.Epsilon, 1e-40, 1.17549435e-38,
        1e-17, 1e-9, 1.0 / 3, 0.5, Math.Sqrt(0.5), Math.BitDecrement(1), 1, Math.BitIncrement(1), Math.Sqrt(2), 1.5, 2, 2.5, 3, 10, 37, 40,
        Math.PI / 4, Math.PI / 2, Math.PI, 1e6 * Math.PI, 88.72, 88.73, 103.9, 104, 127, 128, 149, 308.25, 308.26, 323.3, 708.4, 709.78,
        709.79, 745.13, 745.14, 1023, 1024, 1074, 1075, 1e9, 2e9, 16777215, 4503599627370497, 9007199254740991, 9007199254740992, 1e37,
        float.MaxValue, 1e300, 1.5e308, double.MaxValue, double.PositiveInfinity, double.NaN,
    ];

    private static readonly double[] Specials = [.. Sizes, .. Sizes.Select(size => -size)];

    public static TheoryData<string> Names => [.. Functions<double>().Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_function_agrees_with_Math_whatever_the_other_lanes_hold(string name)
    {
        var random = new Random(1);
        (double, double)[] arguments =
        [
            .. Specials.SelectMany(x => Specials.Select(y => (x, y))).OrderBy(_ => random.Next()),
            .. Enumerable.Range(0, Samples).Select(_ => (Draw(random), Draw(random))),
        ];
        Check<double>(name, arguments);
        Check<float>(name, arguments);
    }

    [Fact]
    public void A_power_is_accurate_up_to_overflow_and_down_to_underflow()
    {
        var random = new Random(2);
        var bases = Enumerable.Range(0, Samples).Select(i => i % 2 == 0 ? 0.5 + (1.5 * random.NextDouble()) : Math.Abs(Draw(random)));
        (double X, double Y)[] arguments = [.. bases.Select(x => (x, ((1460 * random.NextDouble()) - 748) / Math.Log(x)))];
        Check<double>("Pow", arguments);
        Check<double>("Pow", [.. arguments.Select(pair => (-pair.X, Math.Round(pair.Y)))]);
    }

    [Theory]
    [InlineData("Sin")]
    [InlineData("Cos")]
    [InlineData("Tan")]
    public void A_function_of_an_angle_is_accurate_at_its_zeros_and_poles(string name)
    {
        var random = new Random(3);
        Check<double>(name, [.. Enumerable.Range(0, Samples).Select(i => (random.Next(2 << (i % 30)) * Math.PI / 2, 0.0))]);
    }

    [Fact]
    public void Results_that_a_double_can_hold_are_exact()
    {
        Assert.Equal([1, 0, 0, 0], [Exp(All(0))[0], Log(All(1))[0], ExpM1(All(0))[0], Log1P(All(0))[0]]);
        for (int k = -1074; k < 1024; k++)
        {
            Assert.Equal(Math.ScaleB(1, k), Exp2(All(k))[0]);
            Assert.Equal(k, Log2(All(Math.ScaleB(1, k)))[0]);
        }

        for (int k = -307; k <= 308; k++)
        {
            double power = double.Parse($"1e{k}", CultureInfo.InvariantCulture);
            Assert.Equal(k, Log10(All(power))[0]);
            Assert.Equal(power, Pow(All(power), All(1))[0]);
            if (k is >= 0 and <= 22)
                Assert.Equal(power, Exp10(All(k))[0]);
        }

        for (double x = 2; x < 3000; x++)
        {
            Assert.Equal(-x, Cbrt(All(-x * x * x))[0]);
            Assert.Equal(x, Pow(All(x * x), All(0.5))[0]);
            for (double y = 1, power = x; power < 1L << 53; y++, power *= x)
                Assert.Equal(power, Pow(All(x), All(y))[0]);
        }
    }

    private static Vector<double> All(double x) => new(x);

    private static Dictionary<string, (Func<Vector<T>, Vector<T>, Vector<T>> Vector, Func<double, double, double> Truth, int Ulps)>
        Functions<T>() => new()
        {
            ["Exp"] = ((x, _) => Exp(x), (x, _) => Math.Exp(x), 1),
            ["Exp2"] = ((x, _) => Exp2(x), (x, _) => Math.Pow(2, x), 1),
            ["Exp10"] = ((x, _) => Exp10(x), (x, _) => Math.Pow(10, x), 1),
            ["ExpM1"] = ((x, _) => ExpM1(x), (x, _) => TrueExpM1(x), 3),
            ["Log"] = ((x, _) => Log(x), (x, _) => Math.Log(x), 1),
            ["Log2"] = ((x, _) => Log2(x), (x, _) => x == 0 ? Math.Log(x) : Math.Log2(x), 2), // Wine's log2(−0) is +∞.
            ["Log10"] = ((x, _) => Log10(x), (x, _) => Math.Log10(x), 3),
            ["Log1P"] = ((x, _) => Log1P(x), (x, _) => TrueLog1P(x), 2),
            ["Pow"] = (Pow, Math.Pow, 2),
            ["Cbrt"] = ((x, _) => Cbrt(x), (x, _) => Math.Cbrt(x), 3), // The C library's own error is up to 3.
            ["Sin"] = ((x, _) => Sin(x), (x, _) => Math.Sin(x), 2),
            ["Cos"] = ((x, _) => Cos(x), (x, _) => Math.Cos(x), 2),
            ["Tan"] = ((x, _) => Tan(x), (x, _) => Math.Tan(x), 2),
            ["Atan"] = ((x, _) => Atan(x), (x, _) => Math.Atan(x), 2),
            ["Atan2"] = (Atan2, Math.Atan2, 2),
            ["Floor"] = ((x, _) => Floor(x), (x, _) => Math.Floor(x), 0),
            ["Ceiling"] = ((x, _) => Ceiling(x), (x, _) => Math.Ceiling(x), 0),
            ["Round"] = ((x, _) => Round(x), (x, _) => Math.Round(x), 0),
            ["Truncate"] = ((x, _) => Truncate(x), (x, _) => Math.Truncate(x), 0),
            ["ToFloat"] = ((x, _) => ToFloat(x), (x, _) => (float)x, 0),
        };

    /// <summary>Taylor's series near 0, where <see cref="Math"/> has nothing accurate.</summary>
    private static double TrueExpM1(double x)
    {
        if (!(Math.Abs(x) < 0.7))
            return Math.Exp(x) - 1;

        double series = 0;
        for (int n = 25; n >= 2; n--)
            series = (1 + series) * x / n;

        return x == 0 ? x : Math.FusedMultiplyAdd(x, series, x);
    }

    /// <summary>The logarithm of the rounded 1 + x, and the first-order term for that rounding.</summary>
    private static double TrueLog1P(double x)
    {
        double sum = 1 + x;
        if (sum == 1)
            return x;

        return sum > 0 && double.IsFinite(sum) ? Math.Log(sum) + ((x - (sum - 1)) / sum) : Math.Log(sum);
    }

    private static double Draw(Random random) => ((2 * random.Next(2)) - 1) * random.Next(6) switch
    {
        0 => 2 * random.NextDouble(),
        1 => 40 * random.NextDouble(),
        2 => 1100 * random.NextDouble(),
        3 => 1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(53)),
        4 => Math.ScaleB(1 + random.NextDouble(), random.Next(-150, 128)),
        _ => Math.ScaleB(1 + random.NextDouble(), random.Next(-1074, 1024)),
    };

    private static void Check<T>(string name, (double X, double Y)[] arguments)
        where T : IFloatingPointIeee754<T>
    {
        var (function, truth, ulps) = Functions<T>()[name];
        T[] xs = [.. arguments.Select(pair => T.CreateTruncating(pair.X))], ys = [.. arguments.Select(pair => T.CreateTruncating(pair.Y))];
        for (int i = 0; i < xs.Length; i++)
        {
            int start = Math.Min(i - (i % Vector<T>.Count), xs.Length - Vector<T>.Count);
            T mixed = function(new Vector<T>(xs, start), new Vector<T>(ys, start))[i - start];
            T alone = function(new Vector<T>(xs[i]), new Vector<T>(ys[i]))[0];
            T expected = T.CreateTruncating(truth(double.CreateTruncating(xs[i]), double.CreateTruncating(ys[i])));
            if (!IsWithin(0, alone, mixed) || !IsWithin(ulps, expected, alone))
                Assert.Fail($"{name}<{typeof(T).Name}>({xs[i]}, {ys[i]}) is {alone} alone and {mixed} among others, not {expected}.");
        }
    }

    private static bool IsWithin<T>(int ulps, T expected, T actual)
        where T : IFloatingPointIeee754<T>
    {
        if (T.IsNaN(expected) || T.IsNaN(actual))
            return T.IsNaN(expected) && T.IsNaN(actual);
        if (T.IsNegative(expected) != T.IsNegative(actual))
            return false;
        if (T.IsZero(expected) || T.IsInfinity(expected) || T.IsInfinity(actual))
            return expected == actual;

        T lower = T.Min(expected, actual);
        for (int step = 0; step < ulps; step++)
            lower = T.BitIncrement(lower);

        return lower >= T.Max(expected, actual);
    }
}
