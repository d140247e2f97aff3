using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Kernels;

/// <summary>One pass over up to three vectors of equal length, which may write a fourth and may return a sum.</summary>
internal interface IVectorOperation<T>
{
    static abstract T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result);
}

internal readonly struct DotOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result) =>
        TensorPrimitives.Dot(x, y);
}

internal readonly struct WeightedSquaresOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        ReadOnlySpan<Vector<T>> values = MemoryMarshal.Cast<T, Vector<T>>(x), weights = MemoryMarshal.Cast<T, Vector<T>>(y);
        Vector<T> sums = default;
        for (int i = 0; i < values.Length; i++)
            sums += values[i] * values[i] * weights[i];

        T sum = Vector.Sum(sums);
        for (int i = values.Length * Vector<T>.Count; i < x.Length; i++)
            sum += x[i] * x[i] * y[i];

        return sum;
    }
}

internal readonly struct AddScaledOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        TensorPrimitives.MultiplyAddEstimate(x, factor, y, result);
        return T.Zero;
    }
}

internal readonly struct ScaleOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        TensorPrimitives.Multiply(x, factor, result);
        return T.Zero;
    }
}

internal readonly struct MultiplyOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        ReadOnlySpan<Vector<T>> lefts = MemoryMarshal.Cast<T, Vector<T>>(x), rights = MemoryMarshal.Cast<T, Vector<T>>(y);
        var products = MemoryMarshal.Cast<T, Vector<T>>(result);
        for (int i = 0; i < lefts.Length; i++)
            products[i] = lefts[i] * rights[i] * factor;

        for (int i = lefts.Length * Vector<T>.Count; i < x.Length; i++)
            result[i] = x[i] * y[i] * factor;

        return T.Zero;
    }
}

internal readonly struct AddScaledThenDotOperation<T> : IVectorOperation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        ref T target = ref MemoryMarshal.GetReference(result);
        ref T source = ref MemoryMarshal.GetReference(x[..result.Length]);
        ref T probe = ref MemoryMarshal.GetReference(other[..result.Length]);
        var scale = new Vector<T>(factor);
        Vector<T> first = default, second = default;
        nuint width = (nuint)Vector<T>.Count;
        nuint i = 0;
        for (; i + (2 * width) <= (nuint)result.Length; i += 2 * width)
        {
            var low = Simd.Fma(Vector.LoadUnsafe(ref source, i), scale, Vector.LoadUnsafe(ref target, i));
            var high = Simd.Fma(Vector.LoadUnsafe(ref source, i + width), scale, Vector.LoadUnsafe(ref target, i + width));
            low.StoreUnsafe(ref target, i);
            high.StoreUnsafe(ref target, i + width);
            first = Simd.Fma(low, Vector.LoadUnsafe(ref probe, i), first);
            second = Simd.Fma(high, Vector.LoadUnsafe(ref probe, i + width), second);
        }

        T sum = Vector.Sum(first + second);
        for (; i < (nuint)result.Length; i++)
        {
            T updated = Unsafe.Add(ref target, i) + (factor * Unsafe.Add(ref source, i));
            Unsafe.Add(ref target, i) = updated;
            sum += updated * Unsafe.Add(ref probe, i);
        }

        return sum;
    }
}
