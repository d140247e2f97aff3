using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable.Kernels;

// exp and log on the narrow ranges that stable loss formulas need. Without special cases they are the shortest in
// a sweep. Both are Taylor series, good to a few units in the last place.
internal static partial class Elementary
{
    /// <summary>eˣ for x ≤ 0. A result below the normal range is 0, and NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> ExpOfNonPositive<T>(Vector<T> x)
    {
        var shifted = ShiftedExponent(x);
        return Vector.AndNot((RestOfExp(x, shifted) + Vector<T>.One) * PowerOfTwo(shifted), Underflows(x));
    }

    /// <summary>For x ≤ 0, the 2ᵏ of eˣ = 2ᵏ·(1 + rest). The two parts give both eˣ and eˣ − 1 to full precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> ExpScale<T>(Vector<T> x) => Vector.AndNot(PowerOfTwo(ShiftedExponent(x)), Underflows(x));

    /// <summary>The rest that goes with <see cref="ExpScale"/>. It is NaN where x is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> ExpRest<T>(Vector<T> x) => Vector.AndNot(RestOfExp(x, ShiftedExponent(x)), Underflows(x));

    /// <summary>Adding this constant rounds to a whole number k, and leaves k plus the exponent's bias in the low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> ExponentShifter<T>() => Constant<T>(typeof(T) == typeof(float) ? 12582912.0 + 127 : 6755399441055744.0 + 1023);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> ShiftedExponent<T>(Vector<T> x) => Fma(x, Constant<T>(1.4426950408889634), ExponentShifter<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> PowerOfTwo<T>(Vector<T> shifted) =>
        typeof(T) == typeof(float) ? (shifted.As<T, int>() << 23).As<int, T>() : (shifted.As<T, long>() << 52).As<long, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Underflows<T>(Vector<T> x) => Vector.LessThan(x, Constant<T>(typeof(T) == typeof(float) ? -87 : -708));

    /// <summary>eʳ − 1, where r = x − k·log 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> RestOfExp<T>(Vector<T> x, Vector<T> shifted)
    {
        bool isFloat = typeof(T) == typeof(float);
        var k = shifted - ExponentShifter<T>();
        var r = Fma(k, Constant<T>(isFloat ? -0.693359375 : -0.6931471803691238), x);
        r = Fma(k, Constant<T>(isFloat ? 2.12194440e-4 : -1.9082149292705877e-10), r);

        // The even and odd terms are two short chains, which overlap in the processor.
        var square = r * r;
        Vector<T> even, odd;
        if (isFloat)
        {
            even = Constant<T>(1.0 / 720);
            odd = Constant<T>(1.0 / 5040);
        }
        else
        {
            even = Fma(Constant<T>(1.0 / 479001600), square, Constant<T>(1.0 / 3628800));
            even = Fma(Fma(even, square, Constant<T>(1.0 / 40320)), square, Constant<T>(1.0 / 720));
            odd = Fma(Fma(Constant<T>(1.0 / 39916800), square, Constant<T>(1.0 / 362880)), square, Constant<T>(1.0 / 5040));
        }

        even = Fma(Fma(even, square, Constant<T>(1.0 / 24)), square, Constant<T>(0.5));
        odd = Fma(Fma(odd, square, Constant<T>(1.0 / 120)), square, Constant<T>(1.0 / 6));
        return Fma(Fma(odd, r, even), square, r);
    }

    /// <summary>log(1 + x) for x in [0, 1], with full relative accuracy near 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Log1POfFraction<T>(Vector<T> x)
    {
        // log(u) = 2·atanh((u − 1)/(u + 1)), for u = 1 + x or half of it, whichever is nearer 1.
        var isHigh = Vector.GreaterThan(x, Constant<T>(0.41421356237309503));
        var one = isHigh & Vector<T>.One;
        var s = (x - one) / (x + Constant<T>(2) + one);
        var square = s * s;
        var fourth = square * square;
        Vector<T> even, odd;
        if (typeof(T) == typeof(float))
        {
            even = Constant<T>(2.0 / 7);
            odd = Constant<T>(2.0 / 9);
        }
        else
        {
            even = Fma(Constant<T>(2.0 / 19), fourth, Constant<T>(2.0 / 15));
            even = Fma(Fma(even, fourth, Constant<T>(2.0 / 11)), fourth, Constant<T>(2.0 / 7));
            odd = Fma(Fma(Constant<T>(2.0 / 17), fourth, Constant<T>(2.0 / 13)), fourth, Constant<T>(2.0 / 9));
        }

        var series = Fma(Fma(odd, fourth, Constant<T>(2.0 / 5)), square, Fma(even, fourth, Constant<T>(2.0 / 3)));
        return Fma(Fma(series, square, Constant<T>(2)), s, isHigh & Constant<T>(0.6931471805599453));
    }
}
