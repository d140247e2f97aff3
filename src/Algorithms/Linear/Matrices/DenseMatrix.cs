using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable;

/// <summary>
/// Rows stored whole, one after another. The kernels take four rows at a time, so that they share each load of the vector.
/// </summary>
internal sealed unsafe partial class DenseMatrix<T, TStored>(TStored[] values, int rows, int columns) : DataMatrix<T>(rows, columns)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged
{
    /// <summary>A tile of this many bytes stays in the first-level cache.</summary>
    private const int TileBytes = 32 << 10;

    public override bool IsSparse => false;

    public override long Entries => (long)Rows * Columns;

    internal override int TileRows => Tile.Rows(TileBytes / Math.Max(1, Columns * sizeof(TStored)));

    [MethodImpl(Compile.OutOfLine)]
    internal override void Multiply(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products)
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        fixed (TStored* start = values)
        fixed (T* v = vector)
        {
            int k = 0;
            for (; k + 4 <= rows.Count; k += 4)
            {
                TStored* a = start + (rows[k] * columns), b = start + (rows[k + 1] * columns);
                TStored* c = start + (rows[k + 2] * columns), d = start + (rows[k + 3] * columns);
                Vector<T> sumA = default, sumB = default, sumC = default, sumD = default;
                for (nint j = 0; j < whole; j += Vector<T>.Count)
                {
                    var part = Vector.Load(v + j);
                    sumA = Fma(Load<TStored, T>(a + j), part, sumA);
                    sumB = Fma(Load<TStored, T>(b + j), part, sumB);
                    sumC = Fma(Load<TStored, T>(c + j), part, sumC);
                    sumD = Fma(Load<TStored, T>(d + j), part, sumD);
                }

                products[k] = Finish(sumA, a, v, whole, columns);
                products[k + 1] = Finish(sumB, b, v, whole, columns);
                products[k + 2] = Finish(sumC, c, v, whole, columns);
                products[k + 3] = Finish(sumD, d, v, whole, columns);
            }

            for (; k < rows.Count; k++)
            {
                TStored* a = start + (rows[k] * columns);
                Vector<T> sum = default;
                for (nint j = 0; j < whole; j += Vector<T>.Count)
                    sum = Fma(Load<TStored, T>(a + j), Vector.Load(v + j), sum);

                products[k] = Finish(sum, a, v, whole, columns);
            }
        }
    }

    internal override void Accumulate(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Plain>(rows, factors, sums);

    internal override void AccumulateSquares(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Squared>(rows, factors, sums);

    internal override void AccumulateMagnitudes(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate<Absolute>(rows, factors, sums);

    internal override (T, T) MultiplyTwo(int row, scoped ReadOnlySpan<T> first, scoped ReadOnlySpan<T> second)
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        fixed (TStored* entries = &values[row * columns])
        fixed (T* u = first, v = second)
        {
            Vector<T> one = default, other = default;
            for (nint j = 0; j < whole; j += Vector<T>.Count)
            {
                var part = Load<TStored, T>(entries + j);
                one = Fma(part, Vector.Load(u + j), one);
                other = Fma(part, Vector.Load(v + j), other);
            }

            return (Finish(one, entries, u, whole, columns), Finish(other, entries, v, whole, columns));
        }
    }

    internal override void AccumulateTwo(int row, T firstFactor, scoped Span<T> first, T secondFactor, scoped Span<T> second)
    {
        AccumulateRow<Plain>(row, firstFactor, first);
        if (secondFactor != T.Zero)
            AccumulateRow<Plain>(row, secondFactor, second);
    }

    internal override void Prefetch(int row)
    {
        fixed (TStored* start = values)
            PrefetchStretch(start + (row * (nint)Columns), Columns);
    }

    internal override DataMatrix<T> Select(ReadOnlySpan<int> chosen)
    {
        var kept = Storage.Allocate<TStored>((long)Rows * chosen.Length);
        for (int row = 0; row < Rows; row++)
        {
            Span<TStored> source = values.AsSpan(row * Columns, Columns), target = kept.AsSpan(row * chosen.Length, chosen.Length);
            for (int place = 0; place < target.Length; place++)
                target[place] = source[chosen[place]];
        }

        return new DenseMatrix<T, TStored>(kept, Rows, chosen.Length);
    }

    private protected override ColumnStore<T> CreateColumns() => new DenseColumns<T, TStored>(values, Rows, Columns);

    internal override int RowLength(int row) => Columns;

    internal override (int Column, T Value) Entry(int row, int index)
    {
        fixed (TStored* value = &values[(row * Columns) + index])
            return (index, Storage.Read<TStored, T>(value, 0));
    }

    internal override void SquaredNorms(scoped RowSet rows, scoped Span<T> norms)
    {
        for (int k = 0; k < rows.Count; k++)
            norms[k] = Storage.SquaredNorm<TStored, T>(values, rows[k] * Columns, Columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Finish(Vector<T> sums, TStored* row, T* vector, nint from, nint to)
    {
        T sum = Vector.Sum(sums);
        for (nint j = from; j < to; j++)
            sum += Storage.Read<TStored, T>(row, j) * vector[j];

        return sum;
    }

    [MethodImpl(Compile.OutOfLine)]
    private void Accumulate<TEntry>(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
        where TEntry : IEntryMap
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        fixed (TStored* start = values)
        fixed (T* s = sums)
        {
            int k = 0;
            for (; k + 4 <= rows.Count; k += 4)
            {
                TStored* a = start + (rows[k] * columns), b = start + (rows[k + 1] * columns);
                TStored* c = start + (rows[k + 2] * columns), d = start + (rows[k + 3] * columns);
                Vector<T> byA = new(factors[k]), byB = new(factors[k + 1]), byC = new(factors[k + 2]), byD = new(factors[k + 3]);

                // These rows are in the cache by now, so memory would sit idle. It fetches those of the next tile meanwhile.
                TStored* ahead = a + (rows.IsRun ? rows.Count * columns : 0);
                for (nint j = 0; j < whole; j += Vector<T>.Count)
                {
                    Simd.Prefetch(ahead + (4 * j), 4 * Vector<T>.Count * sizeof(TStored));
                    var first = Fma(TEntry.Map(Load<TStored, T>(a + j)), byA, TEntry.Map(Load<TStored, T>(b + j)) * byB);
                    var second = Fma(TEntry.Map(Load<TStored, T>(c + j)), byC, Fma(TEntry.Map(Load<TStored, T>(d + j)), byD, first));
                    (Vector.Load(s + j) + second).Store(s + j);
                }

                for (nint j = whole; j < columns; j++)
                {
                    s[j] += (TEntry.Map(Storage.Read<TStored, T>(a, j)) * byA[0]) + (TEntry.Map(Storage.Read<TStored, T>(b, j)) * byB[0])
                        + (TEntry.Map(Storage.Read<TStored, T>(c, j)) * byC[0]) + (TEntry.Map(Storage.Read<TStored, T>(d, j)) * byD[0]);
                }
            }

            for (; k < rows.Count; k++)
                AccumulateRow<TEntry>(rows[k], factors[k], sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AccumulateRow<TEntry>(int row, T factor, scoped Span<T> sums)
        where TEntry : IEntryMap
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        fixed (TStored* entries = &values[row * columns])
        fixed (T* s = sums)
        {
            Vector<T> by = new(factor);
            for (nint j = 0; j < whole; j += Vector<T>.Count)
                Fma(TEntry.Map(Load<TStored, T>(entries + j)), by, Vector.Load(s + j)).Store(s + j);
            for (nint j = whole; j < columns; j++)
                s[j] += TEntry.Map(Storage.Read<TStored, T>(entries, j)) * factor;
        }
    }
}
