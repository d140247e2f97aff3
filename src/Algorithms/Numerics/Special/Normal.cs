using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>The error function and the normal distribution, whose density is φ and whose distribution function is Φ.</summary>
internal static class Normal
{
    private const double RootTwo = 1.4142135623730951, RootTwoPi = 2.5066282746310007;

    /// <summary>Below this erf has a polynomial of its own. Above it 1 − erfc does not cancel.</summary>
    private const double SmallForErf = 0.5;

    /// <summary>Beyond this φ is 0.</summary>
    private const double Underflows = 40;

    /// <summary>erf x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Erf(Reals x) => If(Abs(x) < SmallForErf, ErfOfSmall(x), CopySign(1 - Erfc(Abs(x)), x));

    /// <summary>1 − erf x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Erfc(Reals x)
    {
        var tail = Gaussian(x, 1) * (2 / RootTwoPi) / Hazard(Abs(x) * RootTwo);
        return If(Abs(x) < SmallForErf, 1 - ErfOfSmall(x), If(x < 0, 2 - tail, tail));
    }

    /// <summary>Φ(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Cdf(Reals x)
    {
        var tail = Density(x) / Hazard(Abs(x));
        var scaled = x * (1 / RootTwo);
        return If(Abs(scaled) < SmallForErf, 0.5 + (0.5 * ErfOfSmall(scaled)), If(x < 0, tail, 1 - tail));
    }

    /// <summary>log Φ(x), with one logarithm for both sides.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals LogCdf(Reals x)
    {
        var hazard = Hazard(Abs(x));
        var log = Elementary.Log1P(If(x > 0, -Density(x) / hazard, hazard - 1));
        return If(x > 0, log, (-0.5 * x * x) - log - LogRootTwoPi);
    }

    /// <summary>φ(x).</summary>
    public static Reals Density(Reals x) => Gaussian(x, 0.5) * (1 / RootTwoPi);

    /// <summary>φ(t)/Φ(−t) − t for t ≥ 0, which falls as 1/t. Both tails and their slopes follow from it without cancellation.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals MillsGap(Reals t)
    {
        // The scale that gives the shortest polynomial.
        const double Scale = 5;

        var u = Scale / (Scale + t);
        return u * Polynomial(Coefficients.MillsGap, u - 0.5);
    }

    /// <summary>Φ⁻¹(p), as 2p − 1 times a smooth function of w = −log 4p(1 − p), after Giles.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Quantile(Reals p)
    {
        // The middles of the two polynomials' intervals, in w and in 1/⁴√w.
        const double CentralMiddle = 3, TailMiddle = 0.415;

        var w = -Elementary.Log(4 * p * (1 - p));
        var factor = Polynomial(Coefficients.CentralQuantile, w - CentralMiddle);
        var isTail = w > 2 * CentralMiddle;
        if (Any(isTail))
        {
            var root = SquareRoot(w);
            var tail = root * Polynomial(Coefficients.TailQuantile, (1 / SquareRoot(root)) - TailMiddle);
            factor = If(isTail, If(Is(w, double.PositiveInfinity), w, tail), factor);
        }

        return (p + p - 1) * factor;
    }

    /// <summary>φ(t)/Φ(−t) for t ≥ 0.</summary>
    private static Reals Hazard(Reals t) => t + MillsGap(t);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Reals ErfOfSmall(Reals x) => x * Polynomial(Coefficients.Erf, (x * x) - (SmallForErf * SmallForErf / 2));

    /// <summary>e^(−rate·x²) for a rate of ½ or 1. The rounding of x² would cost up to three digits, so it is put back.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals Gaussian(Reals x, double rate)
    {
        var size = If(Abs(x) > Underflows, Underflows, x);
        var square = size * size;
        return Elementary.Exp(-rate * square) * (1 - (rate * FusedMultiplyAdd(size, size, -square)));
    }
}
