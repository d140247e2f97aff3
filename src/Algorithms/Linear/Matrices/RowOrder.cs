namespace Composable;

/// <summary>
/// The order in which a sweep visits the sparse rows of a tile: by length. The processor cannot predict where a row ends
/// unless the row before was as long, and on short rows that mistake costs more than the row.
/// </summary>
internal readonly struct RowOrder
{
    /// <summary>Rows of this length or more are not sorted apart: a mispredicted end costs little beside them.</summary>
    private const int LongRow = 63;

    /// <summary>Sorting pays only if the mean row is shorter than this.</summary>
    private const long ShortMeanRow = 32;

    /// <summary>A tile with fewer rows has too few of each length for sorting to pay.</summary>
    private const int LeastRowsToSort = 64;

    /// <summary>Rows are ragged if more than one in this many differs in length from the next, in a sample of so many.</summary>
    private const int RowsPerChange = 4, SampledRows = 256;

    private readonly int[] _starts;
    private readonly int _tileRows;

    /// <summary>The order of each tile of a whole sweep, or null if sorting does not pay.</summary>
    private readonly byte[]? _ofTiles;

    public RowOrder(int[] starts, int tileRows)
    {
        _starts = starts;
        _tileRows = tileRows;
        if (!IsRagged(starts))
            return;

        _ofTiles = new byte[starts.Length - 1];
        for (long first = 0; first < _ofTiles.Length; first += tileRows)
            Sort(new RowSet((int)first, (int)Math.Min(tileRows, _ofTiles.Length - first)), _ofTiles.AsSpan((int)first));
    }

    /// <summary>A row at or shortly before the given one, at which a chunk of a sweep should begin.</summary>
    public int TileStart(int row) => _ofTiles is null ? row : row / _tileRows * _tileRows;

    /// <summary>Gives the rows an order, which it may write to the room that it is given.</summary>
    public RowSet Arrange(RowSet rows, Span<byte> room)
    {
        if (_ofTiles is null || rows.Count < LeastRowsToSort)
            return rows;
        if (rows.IsRun && rows.Count == _tileRows && rows.First % _tileRows == 0)
            return rows with { Order = _ofTiles.AsSpan(rows.First, rows.Count) };

        Sort(rows, room);
        return rows with { Order = room[..rows.Count] };
    }

    /// <summary>Whether, in a sample, rows are short and often differ in length from the next.</summary>
    private static bool IsRagged(int[] starts)
    {
        int sampled = 0, changes = 0;
        for (int row = 0; row + 2 < starts.Length; row += 1 + (starts.Length / SampledRows))
        {
            int length = starts[row + 1] - starts[row], nextLength = starts[row + 2] - starts[row + 1];
            sampled++;
            if (length < LongRow && length != nextLength)
                changes++;
        }

        return RowsPerChange * changes > sampled && starts[^1] < ShortMeanRow * starts.Length;
    }

    /// <summary>A counting sort: count each length, turn the counts into first places, and deal the rows to those.</summary>
    private unsafe void Sort(scoped RowSet rows, Span<byte> order)
    {
        byte* lengths = stackalloc byte[Tile.MostRows];
        int* next = stackalloc int[LongRow + 1];
        new Span<int>(next, LongRow + 1).Clear();
        for (int k = 0; k < rows.Count; k++)
        {
            byte length = (byte)Math.Min(_starts[rows[k] + 1] - _starts[rows[k]], LongRow);
            lengths[k] = length;
            next[length]++;
        }

        int before = 0;
        for (int length = 0; length <= LongRow; length++)
        {
            int count = next[length];
            next[length] = before;
            before += count;
        }

        for (int k = 0; k < rows.Count; k++)
        {
            int* place = next + lengths[k];
            int turn = *place;
            *place = turn + 1;
            order[turn] = (byte)k;
        }
    }
}
