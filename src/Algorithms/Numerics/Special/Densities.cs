using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>The densities of the gamma and beta distributions, and their slopes in x.</summary>
/// <remarks>
/// For large shapes the logarithm of a density is a small difference of large terms. It is then taken from Stirling's formula and
/// the deviance, as Loader (2000) does for the binomial distribution.
/// </remarks>
internal static class Densities
{
    /// <summary>xᵃ⁻¹·e⁻ˣ/Γ(a).</summary>
    public static Reals OfGamma(Reals x, Reals a) => GammaKernel(x, a, Reals.One);

    /// <summary>Its slope. The division by x is left to the kernel, so that x may be 0.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals SlopeOfGamma(Reals x, Reals a)
    {
        var toMode = a - 1 - x + SumError(a, -Reals.One);
        return Scaled(GammaKernel(x, a, Lowering(a)), If(Is(a, 1), -1, toMode));
    }

    /// <summary>xᵃ⁻¹·(1 − x)ᵇ⁻¹/B(a, b).</summary>
    public static Reals OfBeta(Reals x, Reals a, Reals b) => BetaKernel(x, a, b, Reals.One, Reals.One);

    /// <summary>Its slope.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals SlopeOfBeta(Reals x, Reals a, Reals b)
    {
        var toMode = Shortfall(x, a - 1, b - 1) + ((SumError(a, -Reals.One) * (1 - x)) - (SumError(b, -Reals.One) * x));
        return Scaled(BetaKernel(x, a, b, Lowering(a), Lowering(b)), If(Is(a, 1), 1 - b, If(Is(b, 1), a - 1, toMode)));
    }

    /// <summary>a − (a + b)·x, accurate where x is near the mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reals Shortfall(Reals x, Reals a, Reals b) => FusedMultiplyAdd(-(a + b), x, a) - (SumError(a, b) * x);

    /// <summary>xᵃ⁻ʲ·e⁻ˣ/Γ(a), and NaN outside the distribution's domain.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals GammaKernel(Reals x, Reals a, Reals j)
    {
        var logX = Elementary.Log(x);
        var isLarge = (a >= Gamma.Large) & (x > 0);
        var log = Any(~isLarge) ? Scaled(a - j, logX) - x - Gamma.Log(a) : x;
        if (Any(isLarge))
            log = If(isLarge, LogPoisson(a, x, x - a) - (j * logX), log);

        var vanishes = Is(x, double.PositiveInfinity) | Is(a, 0) | (Is(x, 0) & (a - j > 0));
        return Within((x >= 0) & IsShape(a), AndNot(Elementary.Exp(log), vanishes));
    }

    /// <summary>xᵃ⁻ʲ·(1 − x)ᵇ⁻ᵏ/B(a, b), and NaN outside the distribution's domain.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals BetaKernel(Reals x, Reals a, Reals b, Reals j, Reals k)
    {
        Reals logX = Elementary.Log(x), logY = Elementary.Log1P(-x);
        var isLarge = (a >= Gamma.Large) & (b >= Gamma.Large) & (x > 0) & (x < 1);
        var log = Any(~isLarge) ? Scaled(a - j, logX) + Scaled(b - k, logY) - Beta.Log(a, b) : x;
        if (Any(isLarge))
        {
            Reals total = a + b, shortfall = Shortfall(x, a, b);
            var both = LogPoisson(a, total * x, -shortfall) + LogPoisson(b, total * (1 - x), shortfall);
            log = If(isLarge, both - LogPoisson(total, total, Reals.Zero) - (j * logX) - (k * logY), log);
        }

        var domain = (x >= 0) & (x <= 1) & IsShape(a) & IsShape(b) & (a + b > 0);
        return Within(domain, AndNot(Elementary.Exp(log), Is(a, 0) | Is(b, 0)));
    }

    private static Reals IsShape(Reals a) => (a >= 0) & (a <= double.MaxValue);

    /// <summary>By how much a density's slope lowers the power a. The power a − 1 = 0 is a constant, and stays.</summary>
    private static Reals Lowering(Reals a) => If(Is(a, 1), 1, Create(2.0));

    /// <summary>log(xᵃ·e⁻ˣ/Γ(a)) for a large a, given the excess x − a to full accuracy.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals LogPoisson(Reals a, Reals x, Reals excess)
    {
        // Up to this |v|, the deviance x − a − a·log(x/a) comes from log(x/a) = 2·atanh v.
        const double Near = 1.0 / 3;

        var v = 0.5 * excess / ((0.5 * a) + (0.5 * x));
        var series = v * v * Polynomial(Coefficients.Atanh, (v * v) - (Near * Near / 2));
        var deviance = If(Abs(v) < Near, v * (excess - (a * (2 * series))), excess - (a * Elementary.Log(x / a)));
        return (0.5 * Elementary.Log(a)) - LogRootTwoPi - Gamma.StirlingError(a) - deviance;
    }
}
