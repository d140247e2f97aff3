using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>log I₀ and its first two derivatives, from power series near 0 and from polynomials in 1/x beyond.</summary>
internal static class Bessel
{
    /// <summary>Where the two meet. Up to here, the slope of I₁/I₀ loses under three digits to cancellation.</summary>
    private const double Far = 16;

    /// <summary>log I₀(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals LogI0(Reals x)
    {
        var size = Abs(x);
        var log = Any(size < Far) ? Elementary.Log1P(I0LessOne(x & (size < Far))) : size;
        if (Any(~(size < Far)))
            log = If(size < Far, log, size + (OfFar(Coefficients.FarLogBessel, size) - (0.5 * Elementary.Log(size))));

        return If(Is(size, double.PositiveInfinity), size, log);
    }

    /// <summary>I₁(x)/I₀(x).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Ratio(Reals x) => If(Abs(x) < Far, x * RatioOverX(x), CopySign(OfFar(Coefficients.FarBesselRatio, Abs(x)), x));

    /// <summary>The slope 1 − A/x − A² of that ratio A, which falls as 1/2x².</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals RatioSlope(Reals x)
    {
        var overX = RatioOverX(x);
        var ratio = x * overX;
        return If(Abs(x) < Far, 1 - overX - (ratio * ratio), OfFar(Coefficients.FarBesselRatioSlope, Abs(x)) / x / x);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Reals I0LessOne(Reals x) => 0.25 * x * x * Polynomial(Coefficients.BesselI0, 0.25 * x * x);

    [MethodImpl(Compile.OutOfLine)]
    private static Reals RatioOverX(Reals x) => 0.5 * Polynomial(Coefficients.BesselI1, 0.25 * x * x) / (1 + I0LessOne(x));

    [MethodImpl(Compile.OutOfLine)]
    private static Reals OfFar(ReadOnlySpan<double> coefficients, Reals size) => Polynomial(coefficients, (1 / size) - (0.5 / Far));
}
