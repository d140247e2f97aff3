using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for the functions of <see cref="StableMath"/> that take a span.</summary>
internal static class StableMathRules
{
    /// <summary>Any shift gives the same function, so the largest value is frozen and makes no kink.</summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        double largest = double.NegativeInfinity;
        foreach (double value in values)
            largest = Math.Max(largest, Frozen(value));

        // The terms that are 1 are summed apart, or they would round the small ones away.
        double ones = 0, rest = 0;
        foreach (double value in values)
        {
            double one = Frozen(value) >= largest ? 1 : 0;
            ones += one;
            rest += Math.Exp(value - largest) - one;
        }

        return Math.Abs(largest) < double.PositiveInfinity ? largest + StableMath.Log1P(ones - 1 + rest) : largest;
    }
}
