using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Rows of a matrix: a run of consecutive ones, or a list.</summary>
internal readonly ref struct RowSet
{
    private readonly ReadOnlySpan<int> _list;

    public RowSet(int first, int count) => (First, Count) = (first, count);

    public RowSet(ReadOnlySpan<int> list)
    {
        _list = list;
        Count = list.Length;
    }

    public int Count { get; }

    /// <summary>The positions in the order to visit them, or empty for their own order.</summary>
    public ReadOnlySpan<byte> Order { get; init; }

    public bool IsRun => _list.IsEmpty;

    /// <summary>The first row of a run.</summary>
    public int First { get; }

    public int this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsRun ? First + index : Unsafe.Add(ref MemoryMarshal.GetReference(_list), index);
    }

    /// <summary>The position of the row to visit at a turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionAt(int turn) => Order.IsEmpty ? turn : Unsafe.Add(ref MemoryMarshal.GetReference(Order), turn);

    public RowSet Slice(int start, int count) => IsRun ? new(First + start, count) : new(_list.Slice(start, count));

    /// <summary>Throws if a listed row is out of range, ahead of any unchecked kernel.</summary>
    public void Check(int rows)
    {
        int stray = _list.IndexOfAnyExceptInRange(0, rows - 1);
        if (stray >= 0)
            throw new ArgumentException($"The batch has row {_list[stray]}, but the rows are 0 to {rows - 1}.");
    }

    /// <summary>Copies these rows' items out of an array with one a row.</summary>
    public void Gather<TItem>(ReadOnlySpan<TItem> source, Span<TItem> destination)
    {
        if (IsRun)
            source.Slice(First, Count).CopyTo(destination);

        Check(source.Length);
        var list = _list;
        for (int k = 0; k < list.Length; k++)
            destination[k] = source[list[k]];
    }
}
