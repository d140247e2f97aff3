using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>The vector passes of a solver's step, with scalars in double. Long vectors are shared among the cores.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, DotOperation<T>>.Run(x, y, x, 0, []);

    /// <summary>Σ weight·x².</summary>
    public static double WeightedSquares<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, WeightedSquaresOperation<T>>.Run(x, weights, x, 0, []);

    /// <summary>result = y + factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(ReadOnlySpan<T> y, double factor, ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, AddScaledOperation<T>>.Run(x, y, x, factor, result);

    /// <summary>y += factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(Span<T> y, double factor, ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => AddScaled(y, factor, x, y);

    /// <summary>result = x − y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => AddScaled(x, -1, y, result);

    /// <summary>result = factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale<T>(ReadOnlySpan<T> x, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, ScaleOperation<T>>.Run(x, x, x, factor, result);

    /// <summary>result = factor·x·y, item by item.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, MultiplyOperation<T>>.Run(x, y, x, factor, result);

    /// <summary>y += factor·x, then returns y·other. The two-loop recursion is made of these, and one pass saves a read of y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddScaledThenDot<T>(Span<T> y, double factor, ReadOnlySpan<T> x, ReadOnlySpan<T> other)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, AddScaledThenDotOperation<T>>.Run(x, y, other, factor, y);
}
