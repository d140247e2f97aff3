using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Kernels;

/// <summary>Passes over a row of a matrix. Many rows are short, so unlike <see cref="Vectors"/> these are inlined and stay on one thread.</summary>
internal static class RowOperations
{
    /// <summary>y += factor·x, for as many items as y has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(Span<T> y, T factor, ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T target = ref MemoryMarshal.GetReference(y), source = ref MemoryMarshal.GetReference(x[..y.Length]);
        nuint length = (nuint)y.Length, width = (nuint)Vector<T>.Count, i = 0;
        for (var by = new Vector<T>(factor); i + width <= length; i += width)
            Simd.Fma(Vector.LoadUnsafe(ref source, i), by, Vector.LoadUnsafe(ref target, i)).StoreUnsafe(ref target, i);

        for (; i < length; i++)
            Unsafe.Add(ref target, i) += factor * Unsafe.Add(ref source, i);
    }

    /// <summary>
    /// The same for a y that gets shorter at its front from call to call. Its vectors then stay in place, and a load need not wait for
    /// the two stores that it would straddle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaledToTail<T>(Span<T> y, T factor, ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T target = ref MemoryMarshal.GetReference(y), source = ref MemoryMarshal.GetReference(x[..y.Length]);
        nuint length = (nuint)y.Length, width = (nuint)Vector<T>.Count, i = 0;
        for (; i < length % width; i++)
            Unsafe.Add(ref target, i) += factor * Unsafe.Add(ref source, i);

        for (var by = new Vector<T>(factor); i < length; i += width)
            Simd.Fma(Vector.LoadUnsafe(ref source, i), by, Vector.LoadUnsafe(ref target, i)).StoreUnsafe(ref target, i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale<T>(Span<T> row, T factor)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T target = ref MemoryMarshal.GetReference(row);
        nuint length = (nuint)row.Length, width = (nuint)Vector<T>.Count, i = 0;
        for (var by = new Vector<T>(factor); i + width <= length; i += width)
            (Vector.LoadUnsafe(ref target, i) * by).StoreUnsafe(ref target, i);

        for (; i < length; i++)
            Unsafe.Add(ref target, i) *= factor;
    }

    /// <summary>x·y, over as many items as x has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Dot<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T left = ref MemoryMarshal.GetReference(x), right = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint length = (nuint)x.Length, width = (nuint)Vector<T>.Count, i = 0;
        T sum = T.Zero;
        if (length >= 2 * width)
        {
            Vector<T> even = default, odd = default;
            for (; i + (2 * width) <= length; i += 2 * width)
            {
                even = Simd.Fma(Vector.LoadUnsafe(ref left, i), Vector.LoadUnsafe(ref right, i), even);
                odd = Simd.Fma(Vector.LoadUnsafe(ref left, i + width), Vector.LoadUnsafe(ref right, i + width), odd);
            }

            sum = Vector.Sum(even + odd);
        }

        for (; i < length; i++)
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);

        return sum;
    }
}
