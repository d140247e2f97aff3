using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>
/// Shows a span of vectors as it is, and a span of numbers as vectors whose lanes are all the same. So one loop serves both, to the same
/// bits. It checks no index, and whoever makes it of a read-only span must not write to it.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <typeparam name="TItem">That type, or a vector of it.</typeparam>
internal readonly ref struct LaneView<T, TItem>(ReadOnlySpan<TItem> items)
    where T : unmanaged
    where TItem : unmanaged
{
    private readonly ref TItem _first = ref MemoryMarshal.GetReference(items);

    public Vector<T> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(TItem) == typeof(T)
            ? new Vector<T>(Unsafe.As<TItem, T>(ref Unsafe.Add(ref _first, index)))
            : Unsafe.As<TItem, Vector<T>>(ref Unsafe.Add(ref _first, index));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (typeof(TItem) == typeof(T))
                Unsafe.As<TItem, T>(ref Unsafe.Add(ref _first, index)) = value.ToScalar();
            else
                Unsafe.As<TItem, Vector<T>>(ref Unsafe.Add(ref _first, index)) = value;
        }
    }

    /// <summary>The items from one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneView<T, TItem> From(int index) => new(MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref _first, index), 0));
}
