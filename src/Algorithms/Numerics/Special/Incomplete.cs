using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>The regularised incomplete beta function, and the gamma functions as its limit for a large second shape.</summary>
internal static class Incomplete
{
    /// <summary>A second shape that is as good as infinite, beside a first one that is not <see cref="Huge"/>.</summary>
    private const double Limit = 1e40;

    /// <summary>From here on the saddle-point formula holds to 1e-12. Just below, the fraction takes up to 4,000 steps.</summary>
    private const double Huge = 1e8;

    /// <summary>Below this shape even the near tail may be almost 1, so the far one needs its logarithm.</summary>
    private const double Slight = 0.1;

    /// <summary>A relative change this small ends an expansion. Rounding alone may cause half as much.</summary>
    private const double Negligible = 5e-16;

    /// <summary>P(a, x).</summary>
    public static Reals LowerGamma(Reals x, Reals a) => OfGamma(x, a, isUpper: false);

    /// <summary>Q(a, x) = 1 − P(a, x).</summary>
    public static Reals UpperGamma(Reals x, Reals a) => OfGamma(x, a, isUpper: true);

    /// <summary>Iₓ(a, b).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals OfBeta(Reals x, Reals a, Reals b)
    {
        var kernel = Densities.BetaKernel(x, a, b, Reals.Zero, Reals.Zero);
        Side lower = new(a, x, Elementary.Log(x)), upper = new(b, 1 - x, Elementary.Log1P(-x));
        return Tail(lower, upper, Densities.Shortfall(x, a, b), kernel);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Reals OfGamma(Reals x, Reals a, bool isUpper)
    {
        var kernel = Densities.GammaKernel(x, a, Reals.Zero);
        Side lower = new(a, x * (1 / Limit), Elementary.Log(x) - Math.Log(Limit));
        Side upper = new(If(a < Huge, Limit, Create(double.PositiveInfinity)), Reals.One, Reals.Zero);
        return isUpper ? Tail(upper, lower, x - a, kernel) : Tail(lower, upper, a - x, kernel);
    }

    /// <summary>The probability of one side. The expansions converge for the side that does not hold the bulk.</summary>
    /// <param name="wanted">a and x.</param>
    /// <param name="other">b and y = 1 − x.</param>
    /// <param name="shortfall">a − (a + b)·x.</param>
    /// <param name="kernel">xᵃ·yᵇ/B(a, b), which is NaN outside the domain.</param>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals Tail(in Side wanted, in Side other, Reals shortfall, Reals kernel)
    {
        // The sides part at x = (a + ½)/(a + b + 1), which keeps the fraction's β₁ away from 0.
        var isSwapped = shortfall + (0.5 * (other.Point - wanted.Point)) < 0;
        Side near = Side.Choose(isSwapped, other, wanted), far = Side.Choose(isSwapped, wanted, other);
        var domain = kernel >= 0;
        var isSlight = domain & (near.Shape < Slight);
        var isHuge = (near.Shape >= Huge) & (far.Shape >= Huge);

        var tail = Scaled(kernel, Fraction(near, far, If(isSwapped, -shortfall, shortfall), AndNot(kernel > 0, isSlight | isHuge)));
        tail = If(isSwapped, 1 - tail, tail);
        if (Any(isSlight))
        {
            var log = LogOfSlight(near, far.Shape, isSlight);
            tail = If(isSlight, If(isSwapped, 0 - Elementary.ExpM1(log), Elementary.Exp(log)), tail);
        }

        if (Any(isHuge))
            tail = If(isHuge, SaddlePoint(wanted.Shape, other.Shape, shortfall), tail);

        // A shape of 0 puts all the weight on its end.
        return Within(domain, If(Is(wanted.Shape, 0), 1, AndNot(tail, Is(other.Shape, 0))));
    }

    /// <summary>
    /// The tail over the kernel, as the continued fraction 1/(β₁ + α₂/(β₂ + …)) of DiDonato and Morris (1992), by Lentz's
    /// method. A lane stops when it has converged, so its bits do not depend on the others.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals Fraction(in Side near, in Side far, Reals shortfall, Reals isOpen)
    {
        Reals a = near.Shape, b = far.Shape, x = near.Point;
        var value = a / (a + 1) * (shortfall + 1);
        Reals upper = value, lower = Reals.Zero;
        var inverse = 1 / (a + 1);
        for (double n = 1; Any(isOpen); n++)
        {
            var nextInverse = 1 / (a + ((2 * n) + 1));
            var common = n * ((b - n) * x);
            var alpha = (a + (n - 1)) * inverse * ((a + b + (n - 1)) * x * inverse) * common;
            var beta = n + (common * inverse) + ((a + n) * nextInverse * (shortfall + 1 + (n * (1 + far.Point))));
            upper = beta + (alpha / upper);
            lower = 1 / (beta + (alpha * lower));
            value = If(isOpen, value * (upper * lower), value);
            isOpen &= Abs((upper * lower) - 1) > Negligible;
            inverse = nextInverse;
        }

        return 1 / value;
    }

    /// <summary>The logarithm of xᵃ/(a·B(a, b))·(1 + a·Σ (1 − b)ₙ·xⁿ/(n!·(a + n))). Each of its parts vanishes with a.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals LogOfSlight(in Side near, Reals b, Reals isOpen)
    {
        var a = near.Shape;
        Reals term = Reals.One, sum = Reals.Zero;
        for (double n = 1; Any(isOpen); n++)
        {
            term *= (n - b) * near.Point / n;
            sum += isOpen & (term / (a + n));
            isOpen &= Abs(term) > Negligible;
        }

        return (a * near.LogPoint) + GammaRise.OfLog(b, a) - Gamma.Log1P(a) + Elementary.Log1P(a * sum);
    }

    /// <summary>
    /// Φ(w) + φ(w)·(1/w − 1/u), after Lugannani and Rice, where u is the standard score and w²/2 the deviance. With
    /// w² = u²·(1 − m·u), a series for m keeps the difference from cancelling.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals SaddlePoint(Reals a, Reals b, Reals shortfall)
    {
        // Beyond this many standard deviations the tail is 0.
        const double Farthest = 40;

        var spread = SquareRoot((1 / a) + (1 / b));
        var u = Clamp(-shortfall * spread, Create(-Farthest), Create(Farthest));
        var m = Skew(u, GammaRise.Share(a, b), spread) - Skew(-u, GammaRise.Share(b, a), spread);
        var ratio = SquareRoot(1 - (m * u));
        return Normal.Cdf(u * ratio) + (Normal.Density(u * ratio) * m / (ratio * (1 + ratio)));
    }

    /// <summary>One shape's part of m, by the series of (δ² − 2δ + 2·log(1 + δ))/δ³ in its relative excess δ.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals Skew(Reals u, Reals share, Reals spread) =>
        share * share * spread * Polynomial([2.0 / 3, -2.0 / 4, 2.0 / 5, -2.0 / 6, 2.0 / 7, -2.0 / 8], share * spread * u);

    /// <summary>One end of the distribution: its shape, and the point's distance from it.</summary>
    private readonly record struct Side(Reals Shape, Reals Point, Reals LogPoint)
    {
        public static Side Choose(Reals mask, in Side then, in Side otherwise) =>
            new(If(mask, then.Shape, otherwise.Shape), If(mask, then.Point, otherwise.Point), If(mask, then.LogPoint, otherwise.LogPoint));
    }
}
