using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Kernels;

/// <summary>The vector passes of a solver's step, with scalars in double.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => TensorPrimitives.Dot(x, y).ToDouble();

    /// <summary>result = y + factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(ReadOnlySpan<T> y, double factor, ReadOnlySpan<T> x, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => TensorPrimitives.MultiplyAddEstimate(x, factor.To<T>(), y, result);

    /// <summary>y += factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(Span<T> y, double factor, ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => AddScaled(y, factor, x, y);

    /// <summary>result = factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale<T>(ReadOnlySpan<T> x, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => TensorPrimitives.Multiply(x, factor.To<T>(), result);

    /// <summary>result = x − y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> => TensorPrimitives.Subtract(x, y, result);

    /// <summary>y += factor·x, then returns y·other. The two-loop recursion is made of these, and one pass saves a read of y.</summary>
    public static double AddScaledThenDot<T>(Span<T> y, double factor, ReadOnlySpan<T> x, ReadOnlySpan<T> other)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T target = ref MemoryMarshal.GetReference(y);
        ref T source = ref MemoryMarshal.GetReference(x[..y.Length]);
        ref T probe = ref MemoryMarshal.GetReference(other[..y.Length]);
        var scale = Simd.Constant<T>(factor);
        Vector<T> first = default, second = default;
        nuint width = (nuint)Vector<T>.Count, i = 0;
        for (; i + (2 * width) <= (nuint)y.Length; i += 2 * width)
        {
            var low = Simd.Fma(Vector.LoadUnsafe(ref source, i), scale, Vector.LoadUnsafe(ref target, i));
            var high = Simd.Fma(Vector.LoadUnsafe(ref source, i + width), scale, Vector.LoadUnsafe(ref target, i + width));
            low.StoreUnsafe(ref target, i);
            high.StoreUnsafe(ref target, i + width);
            first = Simd.Fma(low, Vector.LoadUnsafe(ref probe, i), first);
            second = Simd.Fma(high, Vector.LoadUnsafe(ref probe, i + width), second);
        }

        T sum = Vector.Sum(first + second);
        for (; i < (nuint)y.Length; i++)
            sum += (Unsafe.Add(ref target, i) += factor.To<T>() * Unsafe.Add(ref source, i)) * Unsafe.Add(ref probe, i);

        return sum.ToDouble();
    }
}
