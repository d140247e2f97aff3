namespace Composable;

/// <summary>Each thread's two tables, which have a line of <see cref="Tile.MostRows"/> numbers for each vector of a block.</summary>
internal static class LineTables<T>
{
    [ThreadStatic]
    private static T[]? _memory;

    public static Span<T> Get(int index, int lines)
    {
        int length = lines * Tile.MostRows;
        if (_memory is null || _memory.Length < 2 * length)
            _memory = new T[2 * length];

        return _memory.AsSpan(index * length, length);
    }

    /// <summary>The first <paramref name="count"/> numbers of a line.</summary>
    public static Span<T> Line(Span<T> table, int index, int count) => table.Slice(index * Tile.MostRows, count);
}
