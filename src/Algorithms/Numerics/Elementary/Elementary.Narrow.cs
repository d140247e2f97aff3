using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// exp and log on the narrow ranges that stable formulas need. Without special cases they are the shortest in a sweep.
// They are good to a few units in the last place.
internal static partial class Elementary
{
    /// <summary>Leaves k with the bias of one exponent in the low bits.</summary>
    private const double NarrowShifter = Shifter + Bias;

    private const float FloatNarrowShifter = FloatShifter + FloatBias;

    /// <summary>Below this, eˣ is not a normal number.</summary>
    private const double LowestExponent = -708;

    private const float FloatLowestExponent = -87;

    /// <summary>Above √2 − 1, half of 1 + x is nearer 1 than 1 + x is.</summary>
    private const double HighFraction = 0.41421356237309503;

    /// <summary>eˣ for x ≤ 0. A result below the normal range is 0, and NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ExpOfNonPositive(Vector<double> x)
    {
        var shifted = MultiplyAddEstimate(x, Create(Log2OfE), Create(NarrowShifter));
        var power = (RestOfExp(x, shifted) + Vector<double>.One) * AsVectorDouble(AsVectorInt64(shifted) << MantissaBits);
        return AndNot(power, LessThan<double>(x, Create(LowestExponent)));
    }

    /// <inheritdoc cref="ExpOfNonPositive(Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ExpOfNonPositive(Vector<float> x)
    {
        var shifted = MultiplyAddEstimate(x, Create((float)Log2OfE), Create(FloatNarrowShifter));
        var power = (RestOfExp(x, shifted) + Vector<float>.One) * AsVectorSingle(AsVectorInt32(shifted) << FloatMantissaBits);
        return AndNot(power, LessThan<float>(x, Create(FloatLowestExponent)));
    }

    /// <summary>For x ≤ 0, the 2ᵏ of eˣ = 2ᵏ·(1 + rest). The two parts give both eˣ and eˣ − 1 to full precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ExpScale(Vector<double> x) => AndNot(
        AsVectorDouble(AsVectorInt64(MultiplyAddEstimate(x, Create(Log2OfE), Create(NarrowShifter))) << MantissaBits),
        LessThan<double>(x, Create(LowestExponent)));

    /// <inheritdoc cref="ExpScale(Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ExpScale(Vector<float> x) => AndNot(
        AsVectorSingle(AsVectorInt32(MultiplyAddEstimate(x, Create((float)Log2OfE), Create(FloatNarrowShifter))) << FloatMantissaBits),
        LessThan<float>(x, Create(FloatLowestExponent)));

    /// <summary>The rest that goes with <see cref="ExpScale(Vector{double})"/>. It is NaN where x is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ExpRest(Vector<double> x) =>
        AndNot(RestOfExp(x, MultiplyAddEstimate(x, Create(Log2OfE), Create(NarrowShifter))), LessThan<double>(x, Create(LowestExponent)));

    /// <inheritdoc cref="ExpRest(Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ExpRest(Vector<float> x) => AndNot(
        RestOfExp(x, MultiplyAddEstimate(x, Create((float)Log2OfE), Create(FloatNarrowShifter))), LessThan<float>(x, Create(FloatLowestExponent)));

    /// <summary>log(1 + x) for x in [0, 1], with full relative accuracy near 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log1POfFraction(Vector<double> x)
    {
        // log(u) = 2·atanh((u − 1)/(u + 1)), for u = 1 + x or half of it, whichever is nearer 1.
        var isHigh = GreaterThan<double>(x, Create(HighFraction));
        var one = isHigh & Vector<double>.One;
        var s = (x - one) / (x + Create(2.0) + one);
        var square = s * s;
        var fourth = square * square;
        var even = MultiplyAddEstimate(MultiplyAddEstimate(Create(2.0 / 19), fourth, Create(2.0 / 15)), fourth, Create(2.0 / 11));
        even = MultiplyAddEstimate(MultiplyAddEstimate(even, fourth, Create(2.0 / 7)), fourth, Create(2.0 / 3));
        var odd = MultiplyAddEstimate(MultiplyAddEstimate(Create(2.0 / 17), fourth, Create(2.0 / 13)), fourth, Create(2.0 / 9));
        var series = MultiplyAddEstimate(MultiplyAddEstimate(odd, fourth, Create(2.0 / 5)), square, even);
        return MultiplyAddEstimate(MultiplyAddEstimate(series, square, Create(2.0)), s, isHigh & Create(Ln2));
    }

    /// <inheritdoc cref="Log1POfFraction(Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log1POfFraction(Vector<float> x)
    {
        var isHigh = GreaterThan<float>(x, Create((float)HighFraction));
        var one = isHigh & Vector<float>.One;
        var s = (x - one) / (x + Create(2f) + one);
        var square = s * s;
        var fourth = square * square;
        var even = MultiplyAddEstimate(Create(2f / 7), fourth, Create(2f / 3));
        var series = MultiplyAddEstimate(MultiplyAddEstimate(Create(2f / 9), fourth, Create(2f / 5)), square, even);
        return MultiplyAddEstimate(MultiplyAddEstimate(series, square, Create(2f)), s, isHigh & Create((float)Ln2));
    }

    /// <summary>eʳ − 1, where r = x − k·log 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> RestOfExp(Vector<double> x, Vector<double> shifted)
    {
        var k = shifted - Create(NarrowShifter);
        var r = MultiplyAddEstimate(k, Create(-Ln2Low), MultiplyAddEstimate(k, Create(-Ln2High), x));
        return ExpTail(r, r);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> RestOfExp(Vector<float> x, Vector<float> shifted)
    {
        var k = shifted - Create(FloatNarrowShifter);
        var r = MultiplyAddEstimate(k, Create(-FloatLn2Low), MultiplyAddEstimate(k, Create(-FloatLn2High), x));

        // The even and odd terms of Taylor's series are two short chains, which overlap in the processor.
        var square = r * r;
        var even = MultiplyAddEstimate(MultiplyAddEstimate(Create(1f / 720), square, Create(1f / 24)), square, Create(0.5f));
        var odd = MultiplyAddEstimate(MultiplyAddEstimate(Create(1f / 5040), square, Create(1f / 120)), square, Create(1f / 6));
        return MultiplyAddEstimate(MultiplyAddEstimate(odd, r, even), square, r);
    }
}
