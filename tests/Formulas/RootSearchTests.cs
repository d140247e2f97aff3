using CsCheck;

namespace Composable.Tests.Formulas;

public class RootSearchTests
{
    /// <summary>The bound that <see cref="RootSearch"/> states.</summary>
    private const int MostValues = 150;

    private static readonly Dictionary<string, (Func<double, double> F, double Lower, double Upper, double Root)> Smooth = new()
    {
        ["square"] = (x => (x * x) - 2, 0, 2, Math.Sqrt(2)),
        ["cosine"] = (Math.Cos, 0, 3, Math.PI / 2),
        ["reversed limits"] = (Math.Sin, 4, 2, Math.PI),
        ["exponential"] = (x => Math.Exp(x) - 10, -5, 20, Math.Log(10)),
        ["infinite at a limit"] = (x => Math.Log(x) - 1, 0, 10, Math.E),
        ["tiny values"] = (x => 1e-300 * ((x * x * x) - 5), 0, 4, Math.Cbrt(5)),
        ["huge values"] = (x => 1e300 * ((x * x * x) - 5), 0, 4, Math.Cbrt(5)),
        ["tiny root"] = (x => (3 * x) - 3e-200, -1, 2, 1e-200),
    };

    private static readonly Dictionary<string, (Func<double, double> F, double Lower, double Upper, double Root)> Hard = new()
    {
        ["ninth power"] = (x => Math.Pow(x - 0.3, 9), -1, 4, 0.3),
        ["cube root"] = (x => Math.Cbrt(x - 0.3), -1, 4, 0.3),
        ["jump"] = (x => x < 1e-100 ? -2 : 1, -1e300, 1e200, 1e-100),
        ["jump at zero"] = (x => x < 0 ? -2 : 1, -1, 3, 0),
        ["every finite double"] = (x => Math.Atan(x - 7), double.MinValue, double.MaxValue, 7),
        ["infinite limits"] = (x => Math.Atan(x + 7), double.NegativeInfinity, double.PositiveInfinity, -7),
    };

    public static TheoryData<string> SmoothNames => [.. Smooth.Keys];

    public static TheoryData<string> HardNames => [.. Hard.Keys];

    [Theory]
    [MemberData(nameof(SmoothNames))]
    public void A_smooth_function_takes_few_values(string name)
    {
        var (f, lower, upper, expected) = Smooth[name];
        var (root, values) = Search(f, lower, upper);
        Assert.InRange(root, Math.BitDecrement(expected), Math.BitIncrement(expected));
        Assert.InRange(values, 3, 18);
    }

    [Theory]
    [MemberData(nameof(HardNames))]
    public void A_hard_function_gives_its_exact_root(string name)
    {
        var (f, lower, upper, expected) = Hard[name];
        Assert.Equal(expected, Search(f, lower, upper).Root);
    }

    [Fact]
    public void The_sign_changes_beside_the_root_of_Keplers_equation() => Property.Holds(
        Gen.Select(Gen.Double[0, 0.999], Gen.Double[0.001, 6.28]),
        orbit =>
        {
            double Residual(double angle) => angle - (orbit.Item1 * Math.Sin(angle)) - orbit.Item2;
            AssertSignChanges(Residual, Search(Residual, 0, 2 * Math.PI).Root);
        },
        count: 2000);

    [Fact]
    public void Values_without_any_order_still_end_at_a_change_of_sign() => Property.ForSeeds(
        seed =>
        {
            double Noise(double x) => Math.Abs(x) == 1e300 ? x : new Random(seed ^ x.GetHashCode()).NextDouble() - 0.5;
            AssertSignChanges(Noise, Search(Noise, -1e300, 1e300).Root);
        },
        count: 100);

    [Theory]
    [InlineData(1, 5)]
    [InlineData(-5, 1)]
    [InlineData(1, 1)]
    public void A_root_at_a_limit_is_found(double lower, double upper) => Assert.Equal(1, Roots.Find(x => x - 1, lower, upper));

    [Theory]
    [InlineData(2, 3)]
    [InlineData(-2, 2)]
    [InlineData(2, 2)]
    [InlineData(double.NaN, 1)]
    [InlineData(1, double.NaN)]
    public void Limits_without_a_change_of_sign_give_NaN(double lower, double upper) =>
        Assert.Equal(double.NaN, Roots.Find(x => (x * x) - 1, lower, upper));

    [Fact]
    public void A_value_that_is_NaN_gives_NaN()
    {
        Assert.Equal(double.NaN, Roots.Find(Math.Log, -1, 2));
        Assert.Equal(double.NaN, Roots.Find(Math.Log, 2, -1));
        Assert.Equal(double.NaN, Roots.Find(x => x * Math.Sqrt((x * x) - 1), -2, 3));
    }

    [Fact]
    public void A_search_that_is_done_keeps_its_root()
    {
        var search = new RootSearch(1, 2);
        search.Take(0);
        search.Take(double.NaN);
        Assert.Equal((true, 1), (search.IsDone, search.Point));
    }

    private static void AssertSignChanges(Func<double, double> f, double root) =>
        Assert.True(f(root) * f(Math.BitIncrement(root)) <= 0 || f(root) * f(Math.BitDecrement(root)) <= 0, $"No change of sign at {root}");

    private static (double Root, int Values) Search(Func<double, double> f, double lower, double upper)
    {
        int values = 0;
        double Watched(double x)
        {
            values++;
            Assert.InRange(values, 1, MostValues);
            Assert.InRange(x, Math.Min(lower, upper), Math.Max(lower, upper));
            return f(x);
        }

        double root = Roots.Find(Watched, lower, upper);
        return (root, values);
    }
}
