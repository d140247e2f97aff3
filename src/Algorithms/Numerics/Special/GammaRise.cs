using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>How much log Γ or ψ⁽ⁿ⁾ rises from x to x + h, for x and h that are not negative. A small h loses no digits.</summary>
/// <remarks>
/// The recurrence leads to a large x, and there Euler and Maclaurin's series holds. Both are sums of powers, and
/// x⁻ᵐ − (x + h)⁻ᵐ = x⁻ᵐ·eₘ. With the share s = h/(x + h), eₘ₊₁ = (1 − s)·eₘ + s, in which nothing cancels.
/// </remarks>
internal static class GammaRise
{
    /// <summary>Below this, log(1 + t) is t.</summary>
    private const double Tiny = 1e-17;

    /// <summary>log Γ(x + h) − log Γ(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals OfLog(Reals x, Reals h)
    {
        // The product of the steps' factors 1 + h/x, less 1.
        var excess = Reals.Zero;
        for (var isSmall = (x >= 0) & (x < Gamma.Large); Any(isSmall); isSmall &= x < Gamma.Large)
        {
            excess += isSmall & (h / x * (1 + excess));
            x += isSmall & Reals.One;
        }

        var ratio = h / x;
        var leading = If(ratio < Tiny, h, (x - 0.5) * Elementary.Log1P(ratio)) + (h * (Elementary.Log(x + h) - 1));
        return leading - BernoulliTerms(1 / x, Share(x, h), -1) - Elementary.Log1P(excess);
    }

    /// <summary>ψ⁽ⁿ⁾(x + h) − ψ⁽ⁿ⁾(x). For n ≥ 1 an infinite h gives −ψ⁽ⁿ⁾(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals OfPolygamma(Reals x, Reals h, int order)
    {
        var domain = (x >= 0) & (h >= 0);
        double large = Gamma.Large + order;
        var steps = Reals.Zero;
        for (var isSmall = domain & (x < large); Any(isSmall); isSmall &= x < large)
        {
            steps += isSmall & PowerDrop(1 / x, Share(x, h), order + 1);
            x += isSmall & Reals.One;
        }

        var inverse = 1 / x;
        var share = Share(x, h);
        var integral = order == 0 ? Elementary.Log1P(h * inverse) : Factorial(order - 1) * PowerDrop(inverse, share, order);
        var sum = Factorial(order) * (steps + (0.5 * PowerDrop(inverse, share, order + 1)));
        var size = integral + (sum + BernoulliTerms(inverse, share, order));
        return Within(domain, order % 2 == 0 ? size : -size);
    }

    /// <summary>h/(x + h), and 1 for an infinite h.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reals Share(Reals x, Reals h) =>
        Any(~Is(h, double.PositiveInfinity)) ? If(Is(h, double.PositiveInfinity), 1, 1 / (1 + (x / h))) : Reals.One;

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    /// <summary>x⁻ᵐ − (x + h)⁻ᵐ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Reals PowerDrop(Reals inverse, Reals share, int power)
    {
        var drop = Reals.Zero;
        for (int done = 0; done < power; done++)
            drop = MultiplyAddEstimate(drop, 1 - share, share);

        for (int done = 0; done < power; done++)
            drop *= inverse;

        return drop;
    }

    /// <summary>Σ B₂ₖ/(2k)!·(m − 1)!·(x⁻ᵐ − (x + h)⁻ᵐ) from k = 1, where m = 2k + n.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals BernoulliTerms(Reals inverse, Reals share, int order)
    {
        int power = order + 2;
        var rest = 1 - share;
        var fraction = PowerDrop(Reals.One, share, power);
        var scale = Factorial(power - 1) * PowerDrop(inverse, Reals.One, power);
        var sum = Reals.Zero;
        foreach (double coefficient in Coefficients.EulerMaclaurin)
        {
            sum = MultiplyAddEstimate(coefficient * scale, fraction, sum);
            fraction = MultiplyAddEstimate(MultiplyAddEstimate(fraction, rest, share), rest, share);
            scale *= power * (power + 1.0) * inverse * inverse;
            power += 2;
        }

        return sum;
    }
}
