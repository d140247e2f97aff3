namespace Composable.Kernels.Special;

/// <summary>
/// The functions of <see cref="Gamma"/> and <see cref="Beta"/> with twice the digits. They take microseconds, and serve only the
/// few arguments beside a zero that no polynomial can factor out: there are infinitely many of those.
/// </summary>
internal static class PreciseGamma
{
    /// <summary>From here on the Bernoulli numbers below give 31 digits.</summary>
    private const double Large = 40;

    /// <summary>The numerators of B₂, B₄ and so on.</summary>
    private static ReadOnlySpan<double> Numerators => [1, -1, 1, -1, 5, -691, 7, -3617, 43867, -174611, 854513, -236364091];

    private static ReadOnlySpan<double> Denominators => [6, 30, 42, 30, 66, 2730, 6, 510, 798, 330, 138, 2730];

    /// <summary>ψ⁽ⁿ⁾(x) for a negative x, by the same reflection as in <see cref="Gamma"/>.</summary>
    public static double OfNegative(double x, int order)
    {
        double sign = order % 2 == 0 ? 1 : -1;
        var fraction = (DoubleDouble)x - Math.Floor(x);
        var periodic = OfPositive(fraction, order) - (sign * OfPositive(1 - fraction, order));
        return (periodic + (sign * OfPositive(1 - (DoubleDouble)x, order))).High;
    }

    /// <summary>log B(a, b), for a ≤ b with a at most about 1.</summary>
    public static double LogBeta(double a, double b) => a == 1 ? 0 - Math.Log(b) : (LogGamma(a) - Rise(b, a)).High;

    private static DoubleDouble OfPositive(DoubleDouble x, int order) => order < 0 ? LogGamma(x) : Polygamma(x, order);

    /// <summary>As a rise from log Γ(1) = 0, which needs no digits of π.</summary>
    private static DoubleDouble LogGamma(DoubleDouble x) => Rise(1, x) - DoubleDouble.Log(x);

    /// <summary>log Γ(x + h) − log Γ(x), for h up to <see cref="Large"/>. Beyond 18, log |Γ(−h)| has no zero near a double.</summary>
    private static DoubleDouble Rise(DoubleDouble x, DoubleDouble h)
    {
        DoubleDouble product = 1;
        for (; x.High < Large; x += 1)
            product *= 1 + (h / x);

        var leading = ((x - 0.5) * DoubleDouble.Log1P(h / x)) + (h * (DoubleDouble.Log(x + h) - 1));
        return leading + (BernoulliTerms(x + h, -1) - BernoulliTerms(x, -1)) - DoubleDouble.Log(product);
    }

    private static DoubleDouble Polygamma(DoubleDouble x, int order)
    {
        DoubleDouble steps = 0;
        for (; x.High < Large; x += 1)
            steps += Derivative(x, order);

        var integral = order == 0 ? -DoubleDouble.Log(x) : Derivative(x, order - 1);
        var size = integral + steps + (0.5 * Derivative(x, order)) + BernoulliTerms(x, order);
        return order % 2 == 0 ? -size : size;
    }

    /// <summary>n!/xⁿ⁺¹, the size of the nth derivative of 1/x.</summary>
    private static DoubleDouble Derivative(DoubleDouble x, int order) => order == 0 ? 1 / x : Derivative(x, order - 1) * order / x;

    /// <summary>Σ B₂ₖ/(2k)!·(2k + n − 1)!/x²ᵏ⁺ⁿ from k = 1.</summary>
    private static DoubleDouble BernoulliTerms(DoubleDouble x, int order)
    {
        DoubleDouble sum = 0, scale = 0.5 * Derivative(x, order + 1);
        for (int index = 0; index < Numerators.Length; index++)
        {
            int even = 2 * (index + 1);
            sum += scale * Numerators[index] / Denominators[index];
            scale = scale * ((even + order) * (even + order + 1)) / ((even + 1) * (even + 2)) / x / x;
        }

        return sum;
    }
}
