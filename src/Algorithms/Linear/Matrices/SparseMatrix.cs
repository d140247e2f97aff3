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
                nint row = rows[k], entry = starts[row], end = starts[row + 1];
                T even = T.Zero, odd = T.Zero;
                for (; entry + 4 <= end; entry += 4)
                {
                    var (a, b, c, d) = FourColumns(index + entry);
                    even += Times<Plain>(v[a], value, entry) + Times<Plain>(v[c], value, entry + 2);
                    odd += Times<Plain>(v[b], value, entry + 1) + Times<Plain>(v[d], value, entry + 3);
                }

                if (entry + 2 <= end)
                {
                    even += Times<Plain>(v[Column(index, entry)], value, entry);
                    odd += Times<Plain>(v[Column(index, entry + 1)], value, entry + 1);
                    entry += 2;
                }

                if (entry < end)
                    even += Times<Plain>(v[Column(index, entry)], value, entry);

                result[k] = even + odd;
            }
        }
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
        T one = T.Zero, other = T.Zero;
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* u = first, v = second)
        {
            for (nint entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++)
            {
                one += Times<Plain>(u[Column(index, entry)], value, entry);
                other += Times<Plain>(v[Column(index, entry)], value, entry);
            }
        }

        return (one, other);
    }

    internal override void AccumulateTwo(int row, T firstFactor, scoped Span<T> first, T secondFactor, scoped Span<T> second)
    {
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* u = first, v = second)
        {
            for (nint entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++)
            {
                nuint column = Column(index, entry);
                u[column] += Times<Plain>(firstFactor, value, entry);
                v[column] += Times<Plain>(secondFactor, value, entry);
            }
        }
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
    private static nuint Column(TIndex* index, nint entry) =>
        typeof(TIndex) == typeof(ushort) ? ((ushort*)index)[entry] : ((uint*)index)[entry];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (nuint, nuint, nuint, nuint) FourColumns(TIndex* index) =>
        (Column(index, 0), Column(index, 1), Column(index, 2), Column(index, 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Times<TEntry>(T factor, TStored* value, nint entry)
        where TEntry : IEntryMap => typeof(TStored) == typeof(One) ? factor : factor * TEntry.Map(Storage.Read<TStored, T>(value, entry));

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
                nint row = rows[k], end = starts[row + 1];
                T factor = by[k];
                nint entry = starts[row];
                for (; entry + 4 <= end; entry += 4)
                {
                    // A row's columns differ, so all four sums can be read before any is written.
                    var (a, b, c, d) = FourColumns(index + entry);
                    T first = s[a] + Times<TEntry>(factor, value, entry), second = s[b] + Times<TEntry>(factor, value, entry + 1);
                    T third = s[c] + Times<TEntry>(factor, value, entry + 2), fourth = s[d] + Times<TEntry>(factor, value, entry + 3);
                    s[a] = first;
                    s[b] = second;
                    s[c] = third;
                    s[d] = fourth;
                }

                for (; entry < end; entry++)
                    s[Column(index, entry)] += Times<TEntry>(factor, value, entry);
            }
        }
    }
}
