namespace Composable;

/// <summary>A block of vectors and a block of sums, in the layout that a sweep wants. Either may be empty.</summary>
internal readonly ref struct PackedBlocks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BlockLayout _layout;
    private readonly Span<T> _callersSums;

    public PackedBlocks(BlockLayout layout, ReadOnlySpan<T> vectors, Span<T> sums, Scratch<T> scratch)
    {
        _layout = layout;
        _callersSums = sums;
        var room = layout.IsInterleaved ? scratch.Vectors(2L * layout.Length) : [];
        Vectors = room.IsEmpty || vectors.IsEmpty ? vectors : Pack(layout, vectors, room[..layout.Length]);
        Sums = room.IsEmpty || sums.IsEmpty ? sums : Pack(layout, sums, room[layout.Length..]);
    }

    public ReadOnlySpan<T> Vectors { get; }

    public Span<T> Sums { get; }

    /// <summary>Brings the sums back to the caller's span.</summary>
    public void Unpack()
    {
        if (_layout.IsInterleaved && !Sums.IsEmpty)
            _layout.Unpack<T>(Sums, _callersSums);
    }

    private static Span<T> Pack(BlockLayout layout, scoped ReadOnlySpan<T> vectors, Span<T> room)
    {
        layout.Pack(vectors, room);
        return room;
    }
}
