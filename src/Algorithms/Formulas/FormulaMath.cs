using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>What generated derivatives call, where .NET has nothing that is both generic and accurate.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaMath
{
    /// <summary>A number in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Constant<T>(double value) => Simd.Constant<T>(value);

    /// <summary>eˣ for x ≤ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> ExpOfNonPositive<T>(Vector<T> x) => Elementary.ExpOfNonPositive(x);

    /// <summary>log(1 + x) for x in [0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Log1POfFraction<T>(Vector<T> x) => Elementary.Log1POfFraction(x);

    /// <summary>eˣ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Exp<T>(Vector<T> x) => typeof(T) == typeof(float) ? Vector.Exp(x.As<T, float>()).As<float, T>() : Vector.Exp(x.As<T, double>()).As<double, T>();

    /// <summary>log x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Log<T>(Vector<T> x) => typeof(T) == typeof(float) ? Vector.Log(x.As<T, float>()).As<float, T>() : Vector.Log(x.As<T, double>()).As<double, T>();

    /// <summary>sin x.</summary>
    public static Vector<T> Sin<T>(Vector<T> x) => typeof(T) == typeof(float) ? Vector.Sin(x.As<T, float>()).As<float, T>() : Vector.Sin(x.As<T, double>()).As<double, T>();

    /// <summary>cos x.</summary>
    public static Vector<T> Cos<T>(Vector<T> x) => typeof(T) == typeof(float) ? Vector.Cos(x.As<T, float>()).As<float, T>() : Vector.Cos(x.As<T, double>()).As<double, T>();

    /// <summary>log(1 + x). The rounding of 1 + x is divided out again (after Kahan).</summary>
    public static T Log1P<T>(T x)
        where T : IFloatingPointIeee754<T> => T.One + x is var sum && sum == T.One ? x : sum == x ? T.Log(x) : T.Log(sum) * (x / (sum - T.One));

    /// <inheritdoc cref="Log1P{T}(T)"/>
    public static Vector<T> Log1P<T>(Vector<T> x)
    {
        var sum = Vector<T>.One + x;
        return Vector.ConditionalSelect(Vector.Equals(sum, Vector<T>.One), x, Log(sum) * Vector.ConditionalSelect(Vector.Equals(sum, x), Vector<T>.One, x / (sum - Vector<T>.One)));
    }

    /// <summary>eˣ − 1, by the same device near 0.</summary>
    public static T ExpM1<T>(T x)
        where T : IFloatingPointIeee754<T> => T.Exp(x) is var power && power == T.One ? x : T.Abs(x) < T.One ? (power - T.One) * x / T.Log(power) : power - T.One;

    /// <inheritdoc cref="ExpM1{T}(T)"/>
    public static Vector<T> ExpM1<T>(Vector<T> x)
    {
        Vector<T> power = Exp(x), less = power - Vector<T>.One;
        return Vector.ConditionalSelect(Vector.Equals(power, Vector<T>.One), x, Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(x), Vector<T>.One), less * x / Log(power), less));
    }

    /// <summary>√(x² + y²), without overflow in the squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Hypot<T>(Vector<T> x, Vector<T> y)
    {
        // Between these bounds no square has overflowed, and what underflowed does not count.
        double limit = typeof(T) == typeof(float) ? 1e15 : 1e145;
        var plain = Vector.SquareRoot((x * x) + (y * y));
        if (Vector.LessThanAll(plain, Constant<T>(limit)) && Vector.GreaterThanAll(plain, Constant<T>(1 / limit)))
            return plain;

        return typeof(T) == typeof(float)
            ? ByLane(x.As<T, float>(), y.As<T, float>(), float.Hypot).As<float, T>()
            : ByLane(x.As<T, double>(), y.As<T, double>(), double.Hypot).As<double, T>();
    }

    /// <summary>x·y + addend, with one rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> FusedMultiplyAdd<T>(Vector<T> x, Vector<T> y, Vector<T> addend) => typeof(T) == typeof(float)
        ? Vector.FusedMultiplyAdd(x.As<T, float>(), y.As<T, float>(), addend.As<T, float>()).As<float, T>()
        : Vector.FusedMultiplyAdd(x.As<T, double>(), y.As<T, double>(), addend.As<T, double>()).As<double, T>();

    /// <summary>x·y, and 0 where either is 0, even if the other is not finite.</summary>
    public static T Scale<T>(T x, T y)
        where T : IFloatingPointIeee754<T> => T.IsZero(x) || T.IsZero(y) ? T.Zero : x * y;

    /// <summary>Whether a comparison holds in any lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any<T>(Vector<T> condition) => condition.As<T, int>() != Vector<int>.Zero;

    /// <summary>A function without a vector form, applied to each lane.</summary>
    public static Vector<T> ByLane<T>(Vector<T> x, Vector<T> y, Func<T, T, T> function)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(function);
        Span<T> lanes = stackalloc T[Vector<T>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
            lanes[lane] = function(x[lane], y[lane]);

        return new Vector<T>(lanes);
    }

    /// <summary>Refuses spans that do not hold one vector each, or equally many if <paramref name="isBlock"/>.</summary>
    public static void CheckLengths(int dimension, int first, int second, bool isBlock = false)
    {
        if (first != second || (isBlock ? first % dimension != 0 : first != dimension))
            throw new ArgumentException($"The objective has {dimension} variables, but was given spans of {first} and {second} values.");
    }
}
