using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable;

// What a linear system asks of a dense matrix: its blocks, and products with many long rows on all cores.
internal sealed unsafe partial class DenseMatrix<T, TStored> : IMatrixBlocks<T>
{
    /// <summary>Fewer entries than this do not repay a second thread.</summary>
    private const int LeastSharedEntries = 1 << 16;

    /// <summary>The rows that a chunk multiplies by a vector.</summary>
    private const int RowsInChunk = 32;

    /// <summary>The rows that are added at once. Memory is fastest when that many runs are read side by side.</summary>
    private const int Streams = 8;

    /// <summary>A band of columns starts at a multiple of this, so that no two threads write to one cache line and no vector is cut.</summary>
    private const int BandUnit = 64;

    bool IMatrixBlocks<T>.IsComputed => false;

    [MethodImpl(Compile.OutOfLine)]
    void IMatrixBlocks<T>.CopyBlock(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<T> block)
    {
        BlockChecks.Check(this, rows, columns, block.Length);
        bool isRun = typeof(TStored) == typeof(T) && !columns.IsEmpty;
        for (int j = 1; j < columns.Length && isRun; j++)
            isRun = columns[j] == columns[0] + j;

        fixed (TStored* start = values)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                TStored* row = start + (rows[i] * (nint)Columns), next = start + (rows[Math.Min(i + 2, rows.Length - 1)] * (nint)Columns);
                var line = block.Slice(i * columns.Length, columns.Length);
                if (isRun)
                {
                    PrefetchStretch(next + columns[0], columns.Length);
                    new ReadOnlySpan<T>(row + columns[0], line.Length).CopyTo(line);
                    continue;
                }

                for (int j = 0; j < line.Length; j++)
                    line[j] = Storage.Read<TStored, T>(row, columns[j]);
            }
        }
    }

    private protected override void MultiplyShared(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products)
    {
        if ((long)rows.Count * Columns < LeastSharedEntries)
            Multiply(rows, vector, products);
        else
            Parallelism.For((rows.Count + RowsInChunk - 1) / RowsInChunk, new Multiplying(this, rows, vector, products));
    }

    private protected override void AccumulateShared(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
    {
        // A column's sum does not depend on the bands, so they may follow the threads. The longer they are, the faster they are read.
        int bands = Math.Clamp(Columns / BandUnit, 1, ThreadLimit.Current);
        if ((long)rows.Count * Columns < LeastSharedEntries)
            Accumulate(rows, factors, sums);
        else
            Parallelism.For(bands, new Accumulating(this, rows, factors, sums, bands));
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AccumulateBand(RowSet rows, ReadOnlySpan<T> factors, Span<T> sums, nint left, nint right)
    {
        nint columns = Columns, whole = right - ((right - left) % Vector<T>.Count);
        Span<T> by = stackalloc T[Streams];
        var lines = stackalloc TStored*[Streams];
        fixed (TStored* start = values)
        fixed (T* s = sums)
        {
            for (int top = 0; top < rows.Count; top += Streams)
            {
                // The last group is filled up with a row that counts for nothing.
                for (int k = 0; k < Streams; k++)
                {
                    lines[k] = start + (rows[Math.Min(top + k, rows.Count - 1)] * columns);
                    by[k] = top + k < rows.Count ? factors[top + k] : T.Zero;
                }

                TStored* a = lines[0], b = lines[1], c = lines[2], d = lines[3], e = lines[4], f = lines[5], g = lines[6], h = lines[7];
                Vector<T> byA = new(by[0]), byB = new(by[1]), byC = new(by[2]), byD = new(by[3]);
                Vector<T> byE = new(by[4]), byF = new(by[5]), byG = new(by[6]), byH = new(by[7]);
                for (nint j = left; j < whole; j += Vector<T>.Count)
                {
                    var first = Fma(Load<TStored, T>(a + j), byA, Load<TStored, T>(b + j) * byB);
                    var second = Fma(Load<TStored, T>(c + j), byC, Load<TStored, T>(d + j) * byD);
                    first = Fma(Load<TStored, T>(e + j), byE, Fma(Load<TStored, T>(f + j), byF, first));
                    second = Fma(Load<TStored, T>(g + j), byG, Fma(Load<TStored, T>(h + j), byH, second));
                    (Vector.Load(s + j) + (first + second)).Store(s + j);
                }

                for (nint j = whole; j < right; j++)
                {
                    for (int k = 0; k < Streams; k++)
                        s[j] += Storage.Read<TStored, T>(lines[k], j) * by[k];
                }
            }
        }
    }

    private readonly ref struct Multiplying(DenseMatrix<T, TStored> matrix, RowSet rows, ReadOnlySpan<T> vector, Span<T> products) : IChunkedWork
    {
        private readonly RowSet _rows = rows;
        private readonly ReadOnlySpan<T> _vector = vector;
        private readonly Span<T> _products = products;

        public void Run(int chunk)
        {
            int top = chunk * RowsInChunk;
            matrix.Multiply(_rows.Slice(top, Math.Min(RowsInChunk, _rows.Count - top)), _vector, _products[top..]);
        }
    }

    private readonly ref struct Accumulating(DenseMatrix<T, TStored> matrix, RowSet rows, ReadOnlySpan<T> factors, Span<T> sums, int bands)
        : IChunkedWork
    {
        private readonly RowSet _rows = rows;
        private readonly ReadOnlySpan<T> _factors = factors;
        private readonly Span<T> _sums = sums;

        public void Run(int chunk) => matrix.AccumulateBand(_rows, _factors, _sums, Edge(chunk), Edge(chunk + 1));

        private int Edge(int band) => band == bands ? matrix.Columns : Parallelism.Boundary(matrix.Columns, band, bands) / BandUnit * BandUnit;
    }
}
