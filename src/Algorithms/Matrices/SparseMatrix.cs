using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Compressed sparse rows, with indices and values in the narrowest types that hold them.</summary>
internal sealed unsafe class SparseMatrix<T, TIndex, TStored>(int[] rowStarts, TIndex[] indices, TStored[] values, int columns)
    : DataMatrix<T>(rowStarts.Length - 1, columns)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where TStored : unmanaged
{
    public override bool IsSparse => true;

    public override long Entries => rowStarts[^1];

    internal override int TileRows => (int)Math.Clamp(2048L * Rows / (Entries + 1) / 8 * 8, 8, Tile.MostRows);

    internal override void Multiply(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products)
    {
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* v = vector, result = products)
        {
            for (int k = 0; k < rows.Count; k++)
            {
                nint row = rows[k], entry = starts[row], end = starts[row + 1];
                T even = T.Zero, odd = T.Zero;
                for (; entry + 2 <= end; entry += 2)
                {
                    even += Times<Plain>(v[Column(index, entry)], value, entry);
                    odd += Times<Plain>(v[Column(index, entry + 1)], value, entry + 1);
                }

                if (entry < end)
                    even += Times<Plain>(v[Column(index, entry)], value, entry);

                result[k] = even + odd;
            }
        }
    }

    internal override void Accumulate(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) => Accumulate<Plain>(rows, factors, sums);

    internal override void AccumulateSquares(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) => Accumulate<Squared>(rows, factors, sums);

    internal override int Boundary(int chunk, int chunks)
    {
        if (chunk == 0 || chunk == chunks)
            return chunk == 0 ? 0 : Rows;

        // A row costs about as much as four entries, whether or not it has any.
        long wanted = (Entries + (4L * Rows)) * chunk / chunks;
        int low = 0, high = Rows;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = rowStarts[middle] + (4L * middle) < wanted ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint Column(TIndex* index, nint entry) => typeof(TIndex) == typeof(ushort) ? ((ushort*)index)[entry] : ((uint*)index)[entry];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Times<TEntry>(T factor, TStored* value, nint entry)
        where TEntry : IEntryMap => typeof(TStored) == typeof(One) ? factor : factor * TEntry.Map(Storage.Read<TStored, T>(value, entry));

    private void Accumulate<TEntry>(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
        where TEntry : IEntryMap
    {
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* s = sums, by = factors)
        {
            for (int k = 0; k < rows.Count; k++)
            {
                nint row = rows[k], end = starts[row + 1];
                T factor = by[k];
                for (nint entry = starts[row]; entry < end; entry++)
                    s[Column(index, entry)] += Times<TEntry>(factor, value, entry);
            }
        }
    }
}
