using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// log x = k·log 2 + log(1 + f), with k whole and 1 + f in [√½, √2).
internal static partial class Elementary
{
    /// <summary>Below this, the 2⁻ᵏ in log(1 + x) is a normal number.</summary>
    private const double Log1PLimit = 1e300;

    /// <summary>log x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x) => Log(x, Ln2High, Ln2Low, 1);

    /// <summary>log₂ x, exact at the powers of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log2(Vector<double> x) => Log(x, 1, 0, Log2OfE);

    /// <summary>log₁₀ x, exact at the powers of ten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log10(Vector<double> x)
    {
        const double OfTwoHigh = 0.30102999566395283, OfTwoLow = 2.8363394551044964e-14, OfE = 0.4342944819032518;
        return Log(x, OfTwoHigh, OfTwoLow, OfE);
    }

    /// <summary>log(1 + x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log1P(Vector<double> x) =>
        AllWhereAllBitsSet(GreaterThan<double>(x, Create(-1.0)) & LessThan<double>(x, Create(Log1PLimit)))
            ? Log1POfOrdinary(x)
            : Log1POfAny(x);

    /// <summary>The logarithm to a base, given by its logarithms of 2, in two parts, and of e.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Log(Vector<double> x, double ofTwoHigh, double ofTwoLow, double ofE)
    {
        if (!AllWhereAllBitsSet(IsPositiveNormal(x)))
            return LogOfAny(x, ofTwoHigh, ofTwoLow, ofE);

        var log = Log1PReduced(Split(x, out var k)) * Create(ofE);
        return MultiplyAddEstimate(k, Create(ofTwoHigh), MultiplyAddEstimate(k, Create(ofTwoLow), log));
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Vector<double> LogOfAny(Vector<double> x, double ofTwoHigh, double ofTwoLow, double ofE)
    {
        var log = Log1PReduced(SplitPositive(x, out var k)) * Create(ofE);
        return WithLogEdges(x, MultiplyAddEstimate(k, Create(ofTwoHigh), MultiplyAddEstimate(k, Create(ofTwoLow), log)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Log1POfOrdinary(Vector<double> x)
    {
        // Only k comes from the rounded 1 + x. Then f = x·2⁻ᵏ + (2⁻ᵏ − 1), which is x itself near 0.
        Split(Vector<double>.One + x, out var k);
        var scale = AsVectorDouble(AsVectorInt64(Create(Shifter + Bias) - k) << MantissaBits);
        var log = Log1PReduced(MultiplyAddEstimate(x, scale, scale - Vector<double>.One));

        // The sign of x keeps −0.
        return MultiplyAddEstimate(k, Create(Ln2High), MultiplyAddEstimate(k, Create(Ln2Low), log)) | (x & Create(-0.0));
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Vector<double> Log1POfAny(Vector<double> x)
    {
        var isHuge = GreaterThanOrEqual<double>(x, Create(Log1PLimit));
        var log = Log1POfOrdinary(AndNot(x, isHuge));
        if (AnyWhereAllBitsSet(isHuge))
            log = ConditionalSelect(isHuge, Log(x), log);

        return WithLogEdges(Vector<double>.One + x, log);
    }

    /// <summary>log(1 + f) for 1 + f in [√½, √2].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Log1PReduced(Vector<double> f)
    {
        // It is 2·atanh s = 2s + ⅔s³ + …, and 2s = f − s·f makes the leading term exact.
        var s = f / (f + Create(2.0));
        var square = s * s;
        var fourth = square * square;
        var even = MultiplyAddEstimate(Create(0.14616576421644387), fourth, Create(0.18182889433757515));
        even = MultiplyAddEstimate(even, fourth, Create(0.28571428626001427));
        even = MultiplyAddEstimate(even, fourth, Create(0.666666666666667));
        var odd = MultiplyAddEstimate(Create(0.15331711346672997), fourth, Create(0.22222211130560726));
        odd = MultiplyAddEstimate(odd, fourth, Create(0.3999999999989945));
        return MultiplyAddEstimate(MultiplyAddEstimate(MultiplyAddEstimate(odd, square, even), square, -f), s, f);
    }

    /// <summary>The f of a positive normal x = 2ᵏ·(1 + f).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Split(Vector<double> x, out Vector<double> k)
    {
        const long One = (long)Bias << MantissaBits, RootOfHalf = 0x3FE6A09E667F3BCD, Mantissa = (1L << MantissaBits) - 1;

        // The offset carries into the exponent from √2 on.
        var bits = AsVectorInt64(x) + Create(One - RootOfHalf);
        k = (AsVectorDouble(bits >>> MantissaBits) | Create(Shifter)) - Create(Shifter + Bias);
        return AsVectorDouble((bits & Create(Mantissa)) + Create(RootOfHalf)) - Vector<double>.One;
    }

    /// <summary>The f of a positive x = 2ᵏ·(1 + f), which may be subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SplitPositive(Vector<double> x, out Vector<double> k)
    {
        var isSubnormal = LessThan<double>(x, Create(SmallestNormal));
        var f = Split(ConditionalSelect(isSubnormal, x * Create((double)(1L << MantissaBits)), x), out k);
        k -= isSubnormal & Create((double)MantissaBits);
        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> IsPositiveNormal(Vector<double> x) =>
        GreaterThanOrEqual<double>(x, Create(SmallestNormal)) & LessThanOrEqual<double>(x, Create(double.MaxValue));

    /// <summary>A logarithm of x, mended where x is 0, negative, infinite or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> WithLogEdges(Vector<double> x, Vector<double> log)
    {
        var ofPositive = ConditionalSelect(Equals<double>(x, Create(double.PositiveInfinity)), x, log);
        var ofOthers = ConditionalSelect(Equals<double>(x, Vector<double>.Zero), Create(double.NegativeInfinity), Create(double.NaN));
        return ConditionalSelect(GreaterThan<double>(x, Vector<double>.Zero), ofPositive, ofOthers);
    }
}
