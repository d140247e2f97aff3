using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// eˣ = 2ᵏ·eʳ, with k whole and |r| ≤ ½·log 2. The edges cost less as a select than as a branch, so nothing here calls.
internal static partial class Elementary
{
    /// <summary>Beyond ± this, eˣ is 0 or ∞.</summary>
    private const double ExpLimit = 750;

    /// <summary>Leaves k with the biases of two exponents in the low bits, for <c>Scale</c>.</summary>
    private const double ExpShifter = Shifter + (2 * Bias);

    /// <summary>eˣ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        var shifted = MultiplyAddEstimate(x, Create(Log2OfE), Create(ExpShifter));
        var k = shifted - Create(ExpShifter);
        var r = MultiplyAddEstimate(k, Create(-Ln2Low), MultiplyAddEstimate(k, Create(-Ln2High), x));
        return WithExpEdges(x, ExpLimit, Scale(ExpTail(r, r) + Vector<double>.One, shifted));
    }

    /// <summary>2ˣ, exact where x is whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp2(Vector<double> x)
    {
        var shifted = x + Create(ExpShifter);
        var r = (x - (shifted - Create(ExpShifter))) * Create(Ln2);
        return WithExpEdges(x, ExpLimit * Log2OfE, Scale(ExpTail(r, r) + Vector<double>.One, shifted));
    }

    /// <summary>10ˣ, exact where a double can hold it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Exp10(Vector<double> x)
    {
        const double Ln10High = 2.302585092994046, Ln10Low = -2.1707562233822494e-16;
        return ExpOfProduct(x, Create(Ln10High), Create(Ln10Low));
    }

    /// <summary>eˣ − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ExpM1(Vector<double> x)
    {
        // The result is −1 below the first, ∞ above the second, and x itself within ± the third.
        const double Lowest = -40, Highest = 710, Tiny = 1e-17;

        // 2ᵏ·eʳ − 1 = 2·(h·(eʳ − 1) + h − ½) with h = 2ᵏ⁻¹, which is finite even where 2ᵏ is not.
        var r = MinNative(MaxNative(x, Create(Lowest)), Create(Highest));
        var shifted = MultiplyAddEstimate(r, Create(Log2OfE), Create(Shifter + Bias - 1));
        var k = shifted - Create(Shifter + Bias - 1);
        r = MultiplyAddEstimate(k, Create(-Ln2Low), MultiplyAddEstimate(k, Create(-Ln2High), r));
        var half = AsVectorDouble(AsVectorInt64(shifted) << MantissaBits);
        half = MultiplyAddEstimate(ExpTail(r, r), half, half - Create(0.5));
        return ConditionalSelect(GreaterThan<double>(Abs(x), Create(Tiny)), half + half, x);
    }

    /// <summary>e to the y·(high + low). Its error before the last rounding is under half a unit, so exact results are kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ExpOfProduct(Vector<double> y, Vector<double> high, Vector<double> low)
    {
        var product = y * high;
        var rest = MultiplyAddEstimate(y, low, FusedMultiplyAdd(y, high, -product));
        var shifted = MultiplyAddEstimate(product, Create(Log2OfE), Create(ExpShifter));
        var k = shifted - Create(ExpShifter);
        var reduced = MultiplyAddEstimate(k, Create(-Ln2High), product);
        rest = MultiplyAddEstimate(k, Create(-Ln2Low), rest);

        // What the sums r and 1 + r lose to rounding joins the small terms of the series.
        var r = reduced + rest;
        rest += reduced - r;
        var leading = Vector<double>.One + r;
        rest = MultiplyAddEstimate(rest, leading, Vector<double>.One - leading + r);
        return WithExpEdges(product, ExpLimit, Scale(leading + ExpTail(r, rest), shifted));
    }

    /// <summary>A power with exponent x, or 0 or ∞ where x is beyond ± limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> WithExpEdges(Vector<double> x, double limit, Vector<double> power) => ConditionalSelect(
        GreaterThan<double>(Abs(x), Create(limit)), GreaterThan<double>(x, Vector<double>.Zero) & Create(double.PositiveInfinity), power);

    /// <summary>eʳ − 1 − r + addend, for |r| ≤ ½·log 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ExpTail(Vector<double> r, Vector<double> addend)
    {
        // Terms are paired, and then the pairs (after Estrin), so that few steps wait for each other.
        var square = r * r;
        var fourth = square * square;
        var from2 = MultiplyAddEstimate(Create(0.16666666666666669), r, Create(0.5000000000000001));
        var from4 = MultiplyAddEstimate(Create(0.008333333333330055), r, Create(0.04166666666662404));
        var from6 = MultiplyAddEstimate(Create(0.00019841269863088255), r, Create(0.0013888888917258759));
        var from8 = MultiplyAddEstimate(Create(2.7557268406190795e-6), r, Create(2.4801521225986432e-5));
        var from10 = MultiplyAddEstimate(Create(2.51004110820149e-8), r, Create(2.7620121717381933e-7));
        from6 = MultiplyAddEstimate(from10, fourth, MultiplyAddEstimate(from8, square, from6));
        return MultiplyAddEstimate(MultiplyAddEstimate(from6, fourth, MultiplyAddEstimate(from4, square, from2)), square, addend);
    }

    /// <summary>value·2ᵏ, from k + <see cref="ExpShifter"/>. Two normal factors let the result overflow, or be subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Scale(Vector<double> value, Vector<double> shifted)
    {
        var half = AsVectorInt64(shifted) >>> 1;
        return value * AsVectorDouble(half << MantissaBits) * AsVectorDouble((AsVectorInt64(shifted) - half) << MantissaBits);
    }
}
