using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// The vector passes of a solver's step, for float or double vectors and with scalars in double. Long vectors are
/// shared among the cores, to the same bits on any number of them.
/// </summary>
/// <remarks>
/// Inputs must be equally long, or the call throws <see cref="ArgumentException"/>. A result may be longer, and may be
/// one of the inputs, but must not overlap one in any other way.
/// </remarks>
public static class Vectors
{
    /// <summary>x·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => VectorPass<T, DotOperation<T>>.Run(x, y, x, 0, []);

    /// <summary>
    /// The Euclidean norm, without overflow or underflow. So it is finite just if all items are, and their norm is in
    /// range.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm<T>(ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Norms.Euclidean(x);

    /// <summary>The largest magnitude of an item. It is 0 if there is none, and NaN if any item is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MaxNorm<T>(ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T largest = T.Zero;
        foreach (T item in x)
        {
            if (T.IsNaN(item))
                return double.NaN;

            largest = T.MaxNative(largest, T.Abs(item));
        }

        return largest.ToDouble();
    }

    /// <summary>Σ weight·x².</summary>
    public static double WeightedSquares<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        VectorPass<T, WeightedSquaresOperation<T>>.Run(x, weights, x, 0, []);

    /// <summary>result = x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy<T>(ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => LongCopy<T>.Run(x, Room(result, x.Length));

    /// <summary>result = y + factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(ReadOnlySpan<T> y, double factor, ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        VectorPass<T, AddScaledOperation<T>>.Run(x, y, x, factor, Room(result, x.Length));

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
        where T : unmanaged, IFloatingPointIeee754<T> =>
        VectorPass<T, ScaleOperation<T>>.Run(x, x, x, factor, Room(result, x.Length));

    /// <summary>result = factor·x·y, item by item.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        VectorPass<T, MultiplyOperation<T>>.Run(x, y, x, factor, Room(result, x.Length));

    /// <summary>
    /// y += factor·x, then returns y·other. The two-loop recursion is made of these, and one pass saves a read of y.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddScaledThenDot<T>(Span<T> y, double factor, ReadOnlySpan<T> x, ReadOnlySpan<T> other)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        VectorPass<T, AddScaledThenDotOperation<T>>.Run(x, y, other, factor, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<T> Room<T>(Span<T> result, int length)
    {
        if (result.Length < length)
            Lengths.ThrowUnequal(length, result.Length);
        return result;
    }
}
