using System.Buffers;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A list in pooled memory, all of whose quick members are inlined. A plan is made once a fit, and those of <see cref="List{T}"/>
/// would still be running unoptimised by its end.
/// </summary>
internal struct PooledList<T>(int capacity) : IDisposable
    where T : unmanaged
{
    private T[] _items = ArrayPool<T>.Shared.Rent(Math.Max(capacity, 1));

    public int Count { readonly get; set; }

    public readonly Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_items, 0, Count);
    }

    public readonly ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _items[index];
    }

    /// <summary>A list of zeros.</summary>
    public static PooledList<T> Cleared(int count)
    {
        var list = new PooledList<T>(count) { Count = count };
        list.Items.Clear();
        return list;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == _items.Length)
            Grow();

        _items[Count++] = item;
    }

    public readonly T[] ToArray()
    {
        var copy = GC.AllocateUninitializedArray<T>(Count);
        Array.Copy(_items, copy, Count);
        return copy;
    }

    public readonly void Dispose() => ArrayPool<T>.Shared.Return(_items);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow()
    {
        var larger = ArrayPool<T>.Shared.Rent(checked(2 * Count));
        Array.Copy(_items, larger, Count);
        Dispose();
        _items = larger;
    }
}
