using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary><see cref="Vectors"/> for a solver's own vectors. With a small fixed dimension they are loops of a constant length, which the JIT unrolls.</summary>
internal static class Vectors<TDimension>
    where TDimension : IDimension
{
    private static bool IsSmall => TDimension.Length is > 0 and <= 12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsSmall)
            return Vectors.Dot(x, y);

        T sum = x[0] * y[0];
        for (int i = 1; i < TDimension.Length; i++)
            sum = T.MultiplyAddEstimate(x[i], y[i], sum);

        return sum.ToDouble();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(ReadOnlySpan<T> y, double factor, ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsSmall)
            Vectors.AddScaled(y, factor, x, result);

        for (int i = 0; i < (IsSmall ? TDimension.Length : 0); i++)
            result[i] = T.MultiplyAddEstimate(factor.To<T>(), x[i], y[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale<T>(ReadOnlySpan<T> x, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsSmall)
            Vectors.Scale(x, factor, result);

        for (int i = 0; i < (IsSmall ? TDimension.Length : 0); i++)
            result[i] = factor.To<T>() * x[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddScaledThenDot<T>(Span<T> y, double factor, ReadOnlySpan<T> x, ReadOnlySpan<T> other)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsSmall)
            return Vectors.AddScaledThenDot(y, factor, x, other);

        AddScaled<T>(y, factor, x, y);
        return Dot<T>(y, other);
    }
}
