using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// <see cref="Vectors"/> for vectors of the solver's own dimension. When that is declared and small, these are loops of a constant
/// length, which the JIT unrolls; any other vector goes to <see cref="Vectors"/>.
/// </summary>
/// <typeparam name="TDimension">A component's second type parameter.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "No argument could name the dimension.")]
public static class Vectors<TDimension>
    where TDimension : IDimension
{
    /// <summary>Beyond this length the vector hardware wins.</summary>
    private const int MostUnrolled = 12;

    /// <inheritdoc cref="Vectors.Dot"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsUnrolled(x.Length))
            return Vectors.Dot(x, y);

        T sum = x[0] * y[0];
        for (int i = 1; i < TDimension.Length; i++)
            sum = T.MultiplyAddEstimate(x[i], y[i], sum);
        return sum.ToDouble();
    }

    /// <summary>result = y + factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(ReadOnlySpan<T> y, double factor, ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsUnrolled(x.Length))
        {
            Vectors.AddScaled(y, factor, x, result);
            return;
        }

        for (int i = 0; i < TDimension.Length; i++)
            result[i] = T.MultiplyAddEstimate(factor.To<T>(), x[i], y[i]);
    }

    /// <inheritdoc cref="Vectors.Scale"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale<T>(ReadOnlySpan<T> x, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsUnrolled(x.Length))
        {
            Vectors.Scale(x, factor, result);
            return;
        }

        for (int i = 0; i < TDimension.Length; i++)
            result[i] = factor.To<T>() * x[i];
    }

    /// <inheritdoc cref="Vectors.AddScaledThenDot"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddScaledThenDot<T>(Span<T> y, double factor, ReadOnlySpan<T> x, ReadOnlySpan<T> other)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsUnrolled(x.Length))
            return Vectors.AddScaledThenDot(y, factor, x, other);

        AddScaled<T>(y, factor, x, y);
        return Dot<T>(y, other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsUnrolled(int length) => TDimension.Length is > 0 and <= MostUnrolled && length == TDimension.Length;
}
