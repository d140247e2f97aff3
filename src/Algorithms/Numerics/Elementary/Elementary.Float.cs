using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// The most used functions in float arithmetic, by the methods of their namesakes for doubles. The others go through InDouble.
internal static partial class Elementary
{
    /// <summary>1.5·2²³, which rounds a float as <see cref="Shifter"/> does a double.</summary>
    private const float FloatShifter = 12582912;

    private const int FloatMantissaBits = 23, FloatBias = 127;
    private const float FloatSmallestNormal = 1.17549435e-38f;

    /// <summary>log 2 in two parts. The first has 9 bits, so its product with any exponent is exact.</summary>
    private const float FloatLn2High = 0.693359375f, FloatLn2Low = -2.12194440e-4f;

    /// <summary>Below this, the 2⁻ᵏ in log(1 + x) is a normal number.</summary>
    private const float FloatLog1PLimit = 1e37f;

    /// <summary>eˣ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        // Beyond ± this, eˣ is 0 or ∞.
        const float Limit = 105;

        var shifted = MultiplyAddEstimate(x, Create((float)Log2OfE), Create(FloatShifter + (2 * FloatBias)));
        var power = ExpM1Reduced(x, shifted - Create(FloatShifter + (2 * FloatBias))) + Vector<float>.One;
        var half = AsVectorInt32(shifted) >>> 1;
        power *= AsVectorSingle(half << FloatMantissaBits);
        power *= AsVectorSingle((AsVectorInt32(shifted) - half) << FloatMantissaBits);
        var edge = GreaterThan<float>(x, Vector<float>.Zero) & Create(float.PositiveInfinity);
        return ConditionalSelect(GreaterThan<float>(Abs(x), Create(Limit)), edge, power);
    }

    /// <summary>eˣ − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ExpM1(Vector<float> x)
    {
        // The result is −1 below the first, ∞ above the second, and x itself within ± the third.
        const float Lowest = -20, Highest = 89, Tiny = 1e-8f;

        var r = MinNative(MaxNative(x, Create(Lowest)), Create(Highest));
        var shifted = MultiplyAddEstimate(r, Create((float)Log2OfE), Create(FloatShifter + FloatBias - 1));
        var half = AsVectorSingle(AsVectorInt32(shifted) << FloatMantissaBits);
        half = MultiplyAddEstimate(ExpM1Reduced(r, shifted - Create(FloatShifter + FloatBias - 1)), half, half - Create(0.5f));
        return ConditionalSelect(GreaterThan<float>(Abs(x), Create(Tiny)), half + half, x);
    }

    /// <summary>log x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x) =>
        AllWhereAllBitsSet(IsPositiveNormal(x)) ? LogOfParts(Split(x, out var k), k) : LogOfAny(x);

    /// <summary>log(1 + x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log1P(Vector<float> x) =>
        AllWhereAllBitsSet(GreaterThan<float>(x, Create(-1f)) & LessThan<float>(x, Create(FloatLog1PLimit)))
            ? Log1POfOrdinary(x)
            : Log1POfAny(x);

    /// <summary>eʳ − 1, for r = x − k·log 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ExpM1Reduced(Vector<float> x, Vector<float> k)
    {
        var r = MultiplyAddEstimate(k, Create(-FloatLn2Low), MultiplyAddEstimate(k, Create(-FloatLn2High), x));
        var square = r * r;
        var even = MultiplyAddEstimate(Create(0.0013926204f), square, Create(0.041666556f));
        even = MultiplyAddEstimate(even, square, Create(0.5f));
        var odd = MultiplyAddEstimate(Create(0.008363195f), square, Create(0.16666576f));
        return MultiplyAddEstimate(MultiplyAddEstimate(odd, r, even), square, r);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Vector<float> LogOfAny(Vector<float> x)
    {
        var isSubnormal = LessThan<float>(x, Create(FloatSmallestNormal));
        var f = Split(ConditionalSelect(isSubnormal, x * Create((float)(1 << FloatMantissaBits)), x), out var k);
        var log = LogOfParts(f, k - (isSubnormal & Create((float)FloatMantissaBits)));
        var ofPositive = ConditionalSelect(Equals<float>(x, Create(float.PositiveInfinity)), x, log);
        var ofOthers = ConditionalSelect(Equals<float>(x, Vector<float>.Zero), Create(float.NegativeInfinity), Create(float.NaN));
        return ConditionalSelect(GreaterThan<float>(x, Vector<float>.Zero), ofPositive, ofOthers);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Log1POfOrdinary(Vector<float> x)
    {
        Split(Vector<float>.One + x, out var k);
        var scale = AsVectorSingle(AsVectorInt32(Create(FloatShifter + FloatBias) - k) << FloatMantissaBits);
        return LogOfParts(MultiplyAddEstimate(x, scale, scale - Vector<float>.One), k) | (x & Create(-0f));
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Vector<float> Log1POfAny(Vector<float> x)
    {
        var isOrdinary = GreaterThan<float>(x, Create(-1f)) & LessThan<float>(x, Create(FloatLog1PLimit));
        return ConditionalSelect(isOrdinary, Log1POfOrdinary(x), LogOfAny(Vector<float>.One + x));
    }

    /// <summary>log(2ᵏ·(1 + f)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> LogOfParts(Vector<float> f, Vector<float> k)
    {
        var s = f / (f + Create(2f));
        var square = s * s;
        var series = MultiplyAddEstimate(Create(0.29580045f), square, Create(0.39988777f));
        series = MultiplyAddEstimate(series, square, Create(0.66666687f));
        var log = MultiplyAddEstimate(MultiplyAddEstimate(series, square, -f), s, f);
        return MultiplyAddEstimate(k, Create(FloatLn2High), MultiplyAddEstimate(k, Create(FloatLn2Low), log));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Split(Vector<float> x, out Vector<float> k)
    {
        const int One = FloatBias << FloatMantissaBits, RootOfHalf = 0x3F3504F3, Mantissa = (1 << FloatMantissaBits) - 1;

        var bits = AsVectorInt32(x) + Create(One - RootOfHalf);
        k = (AsVectorSingle(bits >>> FloatMantissaBits) | Create(FloatShifter)) - Create(FloatShifter + FloatBias);
        return AsVectorSingle((bits & Create(Mantissa)) + Create(RootOfHalf)) - Vector<float>.One;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> IsPositiveNormal(Vector<float> x) =>
        GreaterThanOrEqual<float>(x, Create(FloatSmallestNormal)) & LessThanOrEqual<float>(x, Create(float.MaxValue));
}
