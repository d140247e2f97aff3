using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Compressed sparse rows, with indices and values in the narrowest types that hold them.</summary>
internal sealed unsafe partial class SparseMatrix<T, TIndex, TStored>(int[] rowStarts, TIndex[] indices, TStored[] values, int columns)
    : DataMatrix<T>(rowStarts.Length - 1, columns)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where TStored : unmanaged
{
    /// <summary>A tile of this many entries is still in the cache when a sweep comes back to it.</summary>
    private const long TileEntries = 8192;

    private readonly RowOrder _order = new(rowStarts, TileRowsFor(rowStarts));

    public override bool IsSparse => true;

    public override long Entries => rowStarts[^1];

    internal override bool IsBinary => typeof(TStored) == typeof(One);

    internal override int TileRows => TileRowsFor(rowStarts);

    [MethodImpl(Compile.OutOfLine)]
    internal override void Multiply(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products)
    {
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* v = vector, result = products)
        {
            for (int turn = 0; turn < rows.Count; turn++)
            {
                int k = rows.PositionAt(turn);
                result[k] = Line(starts + rows[k], index, value).Dot<Plain>(v);
            }
        }
    }

    internal override T MultiplyOne(int row, scoped ReadOnlySpan<T> vector) => MultiplyOne<Plain>(row, vector);

    [MethodImpl(Compile.OutOfLine)]
    internal T MultiplyOne<TEntry>(int row, scoped ReadOnlySpan<T> vector)
        where TEntry : IEntryMap
    {
        fixed (int* start = &rowStarts[row])
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* v = vector)
            return Line(start, index, value).Dot<TEntry>(v);
    }

    [MethodImpl(Compile.OutOfLine)]
    internal override void AccumulateOne(int row, T factor, scoped Span<T> sums)
    {
        fixed (int* start = &rowStarts[row])
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* s = sums)
            Line(start, index, value).AddTo<Plain>(s, factor);
    }

    /// <summary>sums += factor·row, each entry times its column's scale.</summary>
    [MethodImpl(Compile.OutOfLine)]
    internal void AccumulateScaled(int row, T factor, scoped ReadOnlySpan<T> scales, scoped Span<T> sums)
    {
        fixed (int* start = &rowStarts[row])
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* s = sums, by = scales)
            Line(start, index, value).AddScaledTo(s, factor, by);
    }

    internal override void Accumulate(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Plain>(rows, factors, sums);

    internal override void AccumulateSquares(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Squared>(rows, factors, sums);

    internal override void AccumulateMagnitudes(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Absolute>(rows, factors, sums);

    internal override void Prefetch(int row)
    {
        int start = rowStarts[row], length = rowStarts[row + 1] - start;
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        {
            Simd.PrefetchStretch(index + start, length);
            if (!IsBinary)
                Simd.PrefetchStretch(value + start, length);
        }
    }

    internal override int RowLength(int row) => rowStarts[row + 1] - rowStarts[row];

    internal override (int Column, T Value) Entry(int row, int index)
    {
        fixed (TStored* value = values)
            return (int.CreateTruncating(indices[rowStarts[row] + index]), Storage.Read<TStored, T>(value, rowStarts[row] + index));
    }

    internal override void SquaredNorms(scoped RowSet rows, scoped Span<T> norms)
    {
        for (int k = 0; k < rows.Count; k++)
            norms[k] = Storage.SquaredNorm<TStored, T>(values, rowStarts[rows[k]], rowStarts[rows[k] + 1] - rowStarts[rows[k]]);
    }

    [MethodImpl(Compile.OutOfLine)]
    internal override void AddOuterProduct(int row, double factor, (int First, int End) band, Span<double> square, int stride, Span<T> sums)
    {
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (double* start = square)
        {
            for (nint first = rowStarts[row], end = rowStarts[row + 1]; first < end; first++)
            {
                int column = (int)Column(index, first);
                if (column >= band.End)
                    break;

                if (column < band.First)
                    continue;

                double* line = start + (column * (nint)stride);
                double scaled = factor * Storage.Read<TStored, T>(value, first).ToDouble();
                sums[column] += scaled.To<T>();
                for (nint second = first; second < end; second++)
                {
                    line[Column(index, second)] +=
                        typeof(TStored) == typeof(One) ? scaled : scaled * Storage.Read<TStored, T>(value, second).ToDouble();
                }
            }
        }
    }

    internal override (T, T) MultiplyTwo(int row, scoped ReadOnlySpan<T> first, scoped ReadOnlySpan<T> second)
    {
        fixed (int* start = &rowStarts[row])
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* u = first, v = second)
            return Line(start, index, value).DotTwo(u, v);
    }

    internal override void AccumulateTwo(int row, T firstFactor, scoped Span<T> first, T secondFactor, scoped Span<T> second)
    {
        fixed (int* start = &rowStarts[row])
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* u = first, v = second)
            Line(start, index, value).AddToTwo(u, firstFactor, v, secondFactor);
    }

    internal override RowSet Arrange(RowSet rows, Span<byte> order) => _order.Arrange(rows, order);

    internal override int Boundary(int chunk, int chunks)
    {
        if (chunk == 0 || chunk == chunks)
            return chunk == 0 ? 0 : Rows;

        long wanted = (Entries + (Tile.EntriesPerRow * Rows)) * chunk / chunks;
        int low = 0, high = Rows;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (rowStarts[middle] + (Tile.EntriesPerRow * middle) < wanted)
                low = middle + 1;
            else
                high = middle;
        }

        return _order.TileStart(low);
    }

    private static int TileRowsFor(int[] starts) => Tile.Rows(TileEntries * (starts.Length - 1) / (starts[^1] + 1L));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint Column(TIndex* index, nint entry) => SparseLine<T, TIndex, TStored>.Column(index, entry);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SparseLine<T, TIndex, TStored> Line(int* start, TIndex* index, TStored* value) => new(index, value, start[0], start[1]);

    [MethodImpl(Compile.OutOfLine)]
    private void Accumulate<TEntry>(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
        where TEntry : IEntryMap
    {
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* s = sums, by = factors)
        {
            for (int turn = 0; turn < rows.Count; turn++)
            {
                int k = rows.PositionAt(turn);
                Line(starts + rows[k], index, value).AddTo<TEntry>(s, by[k]);
            }
        }
    }
}
