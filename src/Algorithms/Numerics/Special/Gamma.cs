using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>log Γ and its derivatives ψ⁽ⁿ⁾. Where a method takes an order n, log Γ has the order −1.</summary>
internal static class Gamma
{
    /// <summary>From here on eight terms of Stirling's series are exact to rounding.</summary>
    public const double Large = 10;

    /// <summary>A sum that is smaller than this beside its terms may have fewer than eleven digits left.</summary>
    public const double Cancelled = 2e-3;

    /// <summary>log |Γ(x)|.</summary>
    public static Reals Log(Reals x) => Polygamma(x, -1);

    /// <summary>ψ⁽ⁿ⁾(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Polygamma(Reals x, int order) =>
        Any(x < 0) ? If(x < 0, OfNegative(-Abs(x), order), OfPositive(Abs(x), order)) : OfPositive(Abs(x), order);

    /// <summary>log Γ(1 + x) for |x| ≤ ½, accurate near 0.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Log1P(Reals x) => (x * Polynomial(Coefficients.LogGamma, x)) - Elementary.Log1P(x);

    /// <summary>log Γ(x) less Stirling's formula, for a <see cref="Large"/> x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals StirlingError(Reals x)
    {
        var inverse = 1 / x;
        return inverse * Polynomial(Coefficients.Stirling, inverse * inverse);
    }

    private static Reals OfPositive(Reals x, int order) => order switch
    {
        -1 => LogOfPositive(x),
        0 => DigammaOfPositive(x),
        _ => -GammaRise.OfPolygamma(x, Create(double.PositiveInfinity), order),
    };

    /// <summary>Γ(x + 1) = x·Γ(x) leads to within ½ of 2. The distance z is exact, so both zeros keep their digits.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals LogOfPositive(Reals x)
    {
        var whole = Round(x);
        var z = x - whole;
        var product = If(whole < 1, x * (1 + x), If(whole > 1, 1, x));
        var isSmall = x < Large;
        for (double step = 2; Any(isSmall & (whole > step)); step++)
            product = If(whole > step, product * (z + step), product);

        var log = Elementary.Log(If(isSmall, product, x));
        var small = Any(isSmall) ? (z * Polynomial(Coefficients.LogGamma, z)) + If(whole > 1, log, -log) : log;
        return Any(~isSmall) ? If(isSmall, small, ((x - 0.5) * (log - 1)) + (StirlingError(x) + (LogRootTwoPi - 0.5))) : small;
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Reals DigammaOfPositive(Reals x)
    {
        var isSmall = x < Large;
        var small = Any(isSmall) ? DigammaOfSmall(x & isSmall) : x;
        if (!Any(~isSmall))
            return small;

        var inverse = 1 / x;
        var series = inverse * (0.5 + (inverse * Polynomial(Coefficients.DigammaTail, inverse * inverse)));
        return If(isSmall, small, Elementary.Log(x) - series);
    }

    /// <summary>ψ(x + 1) = ψ(x) + 1/x leads to [1, 2), where the root is a factor. The steps are summed as one fraction.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals DigammaOfSmall(Reals x)
    {
        var whole = Floor(x);
        var z = x - whole;
        var numerator = (whole < 1) & -Reals.One;
        var denominator = If(whole > 0, 1, x);
        for (double step = 1; Any(whole > step); step++)
        {
            numerator = If(whole > step, MultiplyAddEstimate(numerator, z + step, denominator), numerator);
            denominator = If(whole > step, denominator * (z + step), denominator);
        }

        var fromRoot = z - Coefficients.DigammaRootHigh - Coefficients.DigammaRootLow;
        return (fromRoot * Polynomial(Coefficients.Digamma, z - 0.5)) + (numerator / denominator);
    }

    /// <summary>
    /// ψ⁽ⁿ⁾(x) − (−1)ⁿ·ψ⁽ⁿ⁾(1 − x) has the period 1, by the reflection formula, so it can be taken at the fraction of x. Beside
    /// a zero the terms cancel, and that lane is computed again with twice the digits.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals OfNegative(Reals x, int order)
    {
        double sign = order % 2 == 0 ? 1 : -1;
        var atFraction = OfPositive(x - Floor(x), order);
        var atRest = OfPositive(Ceiling(x) - x, order);
        var mirrored = OfPositive(1 - x, order);
        var sum = atFraction - (sign * atRest) + (sign * mirrored);
        var hasCancelled = Abs(sum) - (Cancelled * (Abs(atFraction) + Abs(atRest) + Abs(mirrored))) < 0;
        for (int lane = 0; lane < Reals.Count; lane++)
        {
            if (AsVectorInt64(hasCancelled)[lane] != 0)
                sum = sum.WithElement(lane, PreciseGamma.OfNegative(x[lane], order));
        }

        return If(Is(x - Floor(x), 0), order < 0 ? double.PositiveInfinity : double.NaN, sum);
    }
}
