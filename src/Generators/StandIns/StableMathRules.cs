using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for the functions of <see cref="StableMath"/> that take a span.</summary>
internal static class StableMathRules
{
    /// <summary>
    /// Any shift gives the same function, so choosing the largest value makes no kink. Its own term is then the constant 1, which rounds
    /// away neither the small terms nor their derivatives.
    /// </summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        double largest = double.NegativeInfinity, shift = 0;
        foreach (double value in values)
        {
            shift = Frozen(value) > largest ? value : shift;
            largest = Math.Max(largest, Frozen(value));
        }

        double ones = 0, rest = 0;
        foreach (double value in values)
        {
            bool isShift = ones < 1 & Frozen(value) >= largest;
            ones += isShift ? 1 : 0;
            rest += isShift ? 0 : Math.Exp(value - shift);
        }

        return Math.Abs(largest) < double.PositiveInfinity ? shift + StableMath.Log1P(rest) : largest;
    }
}
