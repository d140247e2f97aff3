using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>What generated derivatives call, where .NET has nothing that is both generic and accurate.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class FormulaMath
{
    /// <summary>A number in every lane.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Constant<T>(double value) => Simd.Constant<T>(value);

    /// <summary>√(x² + y²), without overflow in the squares.</summary>
    [MethodImpl(Compile.Inline)]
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
    [MethodImpl(Compile.Inline)]
    public static Vector<T> FusedMultiplyAdd<T>(Vector<T> x, Vector<T> y, Vector<T> addend) => typeof(T) == typeof(float)
        ? Vector.FusedMultiplyAdd(x.As<T, float>(), y.As<T, float>(), addend.As<T, float>()).As<float, T>()
        : Vector.FusedMultiplyAdd(x.As<T, double>(), y.As<T, double>(), addend.As<T, double>()).As<double, T>();

    /// <summary>x·y, and 0 where either is 0, even if the other is not finite.</summary>
    public static T Scale<T>(T x, T y)
        where T : IFloatingPointIeee754<T> => T.IsZero(x) || T.IsZero(y) ? T.Zero : x * y;

    /// <summary>Whether a comparison holds in any lane.</summary>
    [MethodImpl(Compile.Inline)]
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
