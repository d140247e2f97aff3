namespace Composable;

// Copies of the matrix by its columns.
internal sealed unsafe partial class SparseMatrix<T, TIndex, TStored>
{
    /// <summary>Each chunk of a transposition counts every column, so more chunks would cost more than they save.</summary>
    private const int TransposingChunks = 2;

    internal override DataMatrix<T> Select(ReadOnlySpan<int> chosen) =>
        chosen.Length <= Storage.MostNarrowColumns ? Select<ushort>(chosen) : Select<int>(chosen);

    internal override int[] UsedColumns()
    {
        var isUsed = new System.Collections.BitArray(Columns);
        var used = new List<int>();
        foreach (var index in indices.AsSpan(0, (int)Entries))
        {
            int column = int.CreateTruncating(index);
            if (!isUsed[column])
                used.Add(column);

            isUsed[column] = true;
        }

        used.Sort();
        return [.. used];
    }

    private protected override ColumnStore<T> CreateColumns() => Rows <= Storage.MostNarrowColumns ? Transpose<ushort>() : Transpose<int>();

    private SparseMatrix<T, TNarrow, TStored> Select<TNarrow>(ReadOnlySpan<int> chosen)
        where TNarrow : unmanaged, IBinaryInteger<TNarrow>
    {
        // A table of places is faster than a search, unless it would be far longer than the matrix.
        int[] placesAfter = Columns <= Entries * Storage.SparseEntryCost ? new int[Columns] : [];
        for (int place = 0; placesAfter.Length > 0 && place < chosen.Length; place++)
            placesAfter[chosen[place]] = place + 1;

        int count = 0;
        foreach (var index in indices.AsSpan(0, (int)Entries))
            count += PlaceOf(index, placesAfter, chosen) >= 0 ? 1 : 0;

        // Every entry is written, and the next overwrites one that is not chosen. The padding takes the last.
        int[] starts = new int[Rows + 1];
        var places = Storage.Allocate<TNarrow>(count);
        var kept = IsBinary ? [] : Storage.Allocate<TStored>(count);
        int next = 0;
        for (int row = 0; row < Rows; row++)
        {
            for (int entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
            {
                int place = PlaceOf(indices[entry], placesAfter, chosen);
                places[next] = TNarrow.CreateTruncating(place);
                if (typeof(TStored) != typeof(One))
                    kept[next] = values[entry];

                next += place >= 0 ? 1 : 0;
            }

            starts[row + 1] = next;
        }

        return new(starts, places, kept, chosen.Length);

        static int PlaceOf(TIndex index, int[] placesAfter, ReadOnlySpan<int> chosen) =>
            placesAfter.Length > 0 ? placesAfter[int.CreateTruncating(index)] - 1 : chosen.BinarySearch(int.CreateTruncating(index));
    }

    /// <summary>A counting sort of the entries by their columns.</summary>
    private SparseColumns<T, TRow, TStored> Transpose<TRow>()
        where TRow : unmanaged, IBinaryInteger<TRow>
    {
        int[][] next = [.. Enumerable.Range(0, TransposingChunks).Select(_ => new int[Columns])];
        Parallelism.For(TransposingChunks, new Transposing<TRow>(this, next, null, []));

        int[] starts = new int[Columns + 1];
        for (int column = 0; column < Columns; column++)
        {
            int place = starts[column];
            foreach (int[] ofChunk in next)
                (ofChunk[column], place) = (place, place + ofChunk[column]);

            starts[column + 1] = place;
        }

        var rows = Storage.Allocate<TRow>(Entries);
        var moved = IsBinary ? [] : Storage.Allocate<TStored>(Entries);
        Parallelism.For(TransposingChunks, new Transposing<TRow>(this, next, rows, moved));
        return new(starts, rows, moved);
    }

    /// <summary>Advances each entry's column's counter, and with <paramref name="rows"/> also writes the entry where that points.</summary>
    private void Deal<TRow>(int chunk, int[] next, TRow[]? rows, TStored[] moved)
        where TRow : unmanaged, IBinaryInteger<TRow>
    {
        for (int row = Boundary(chunk, TransposingChunks), last = Boundary(chunk + 1, TransposingChunks); row < last; row++)
        {
            for (int entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++)
            {
                int column = int.CreateTruncating(indices[entry]), place = next[column];
                next[column] = place + 1;
                if (rows is null)
                    continue;

                rows[place] = TRow.CreateTruncating(row);
                if (typeof(TStored) != typeof(One))
                    moved[place] = values[entry];
            }
        }
    }

    private readonly struct Transposing<TRow>(SparseMatrix<T, TIndex, TStored> matrix, int[][] next, TRow[]? rows, TStored[] moved)
        : IChunkedWork
        where TRow : unmanaged, IBinaryInteger<TRow>
    {
        public void Run(int chunk) => matrix.Deal(chunk, next[chunk], rows, moved);
    }
}
