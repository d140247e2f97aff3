using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Single operations on <see cref="Vector{T}"/> for a <c>T</c> that is float or double.</summary>
internal static unsafe class Simd
{
    /// <summary>a·b + c, fused where the hardware can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Fma<T>(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(float)
        ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Constant<T>(double value) =>
        typeof(T) == typeof(float) ? new Vector<float>((float)value).As<float, T>() : new Vector<double>(value).As<double, T>();

    /// <summary>One vector of <typeparamref name="T"/> from values stored as that type or as float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Load<TStored, T>(TStored* source)
        where TStored : unmanaged
        where T : unmanaged
    {
        if (typeof(TStored) == typeof(T))
            return Vector.Load((T*)source);
        if (System.Runtime.Intrinsics.X86.Avx.IsSupported && Vector<byte>.Count == 32)
        {
            var wide = System.Runtime.Intrinsics.X86.Avx.ConvertToVector256Double(System.Runtime.Intrinsics.Vector128.Load((float*)source));
            return System.Runtime.Intrinsics.Vector256.AsVector(wide).As<double, T>();
        }

        // This reads twice the floats that it uses, which is why stored values are followed by padding.
        return Vector.WidenLower(Vector.Load((float*)source)).As<double, T>();
    }

    /// <summary>Asks for up to two cache lines. An address outside any array is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* start, int bytes)
    {
        if (System.Runtime.Intrinsics.X86.Sse.IsSupported)
        {
            System.Runtime.Intrinsics.X86.Sse.Prefetch1(start);
            if (bytes > 64)
                System.Runtime.Intrinsics.X86.Sse.Prefetch1((byte*)start + 64);
        }
    }

    /// <summary>Asks for the cache line of an item. If the collector moves the item meanwhile, only the hint is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<TItem>(ref TItem item) => Prefetch(Unsafe.AsPointer(ref item), 1);

    /// <summary>Asks for the first cache lines of some items. The processor follows a longer stretch by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchStretch<TItem>(TItem* start, nint count)
        where TItem : unmanaged
    {
        const int LineBytes = 64, MostBytes = 8 * LineBytes;
        byte* end = (byte*)start + Math.Min(count * sizeof(TItem), MostBytes);
        for (byte* line = (byte*)((nint)start & -LineBytes); line < end; line += LineBytes)
            Prefetch(line, 1);
    }

    /// <summary>All ones in the first <paramref name="count"/> lanes, and zeros in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> FirstLanes<T>(int count) => Vector.LessThan(Vector<T>.Indices, Constant<T>(count));
}
