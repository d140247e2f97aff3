namespace Composable;

internal static class Tile
{
    /// <summary>The most rows in a tile, a multiple of every vector width.</summary>
    public const int MostRows = 256;

    /// <summary>A row costs about as much as this many sparse entries, whether or not it has any.</summary>
    public const long EntriesPerRow = 4;

    /// <summary>Tiles have a multiple of this many rows, so that kernels which take several at a time have none left over.</summary>
    private const int RowMultiple = 8;

    /// <summary>The rows of a tile, given how many would fit in the cache.</summary>
    public static int Rows(long fitting) => (int)Math.Clamp(fitting / RowMultiple * RowMultiple, RowMultiple, MostRows);

    /// <summary>The lanes that so many rows leave unused in their last vector.</summary>
    public static int SpareLanes<T>(int rows) => -rows & (Vector<T>.Count - 1);
}

/// <summary>What a sweep does with a few rows while they are in the cache.</summary>
internal interface ITileWork<T>
{
    /// <summary>Adds the rows' share to <paramref name="sums"/>, and returns their share of a total.</summary>
    /// <param name="rows">The tile.</param>
    /// <param name="offset">How many rows of the sweep come before it.</param>
    /// <param name="sums">The sums of the chunk that the tile is in.</param>
    double Run(scoped RowSet rows, int offset, scoped Span<T> sums);
}

/// <summary>
/// One visit to rows of a matrix, on all cores. The rows are cut into chunks by the data's shape alone, each chunk has its own sums,
/// and those are added in order, so the bits do not depend on the number of threads.
/// </summary>
internal sealed class Sweep<T>(GrowingMemory memory)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Enough chunks to keep a large machine's cores busy. Each needs its own sums.</summary>
    private const int MostChunks = 64;

    /// <summary>Less work than this does not repay handing it to another thread.</summary>
    private const long LeastEntriesInChunk = 24_000;

    /// <summary>A sweep of more entries than this is split in two even where the sums are nearly as many.</summary>
    private const long MostEntriesUnsplit = 4 * LeastEntriesInChunk;

    /// <summary>This many items keep two chunks' sums out of one cache line, and out of the pair that is fetched together.</summary>
    private const int Gap = 32;

    /// <summary>A chunk's sums are cleared and added up, which should cost little beside its entries.</summary>
    private const int LeastEntriesPerSum = 8;

    /// <summary>A matrix with more entries than this is beyond the caches that are near a core.</summary>
    private const long MostCachedEntries = 1_000_000;

    private Buffer<T> _chunkSums;

    /// <summary>Runs <paramref name="work"/> on every tile. What it adds goes on top of what <paramref name="sums"/> holds.</summary>
    /// <remarks>The weight is how many times as much work a row is as for one output.</remarks>
    public double Run<TWork>(
        DataMatrix<T> matrix, scoped RowSet rows, scoped TWork work, scoped Span<T> sums, bool readsMatrix = true, int weight = 1)
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        long cost = weight * ((readsMatrix ? SparseEntries(matrix, rows.Count) : 0) + (Tile.EntriesPerRow * rows.Count));
        int chunks = CountChunks(cost, sums.Length);

        // The sums are rounded up to whole gaps, and one more follows them.
        int stride = (sums.Length + (2 * Gap) - 1) & -Gap;
        memory.Ensure(ref _chunkSums, stride * (chunks - 1L));

        Span<double> totals = stackalloc double[chunks];
        var job = new Job<TWork>(matrix, rows, work, sums, _chunkSums, stride, totals, readsMatrix);
        Parallelism.For(chunks, job);

        double total = totals[0];
        for (int chunk = 1; chunk < chunks; chunk++)
        {
            total += totals[chunk];
            Vectors.AddScaled(sums, 1, _chunkSums.Row(chunk - 1, stride)[..sums.Length]);
        }

        GC.KeepAlive(memory);
        return total;
    }

    /// <summary>What reading so many of a matrix's rows costs, in sparse entries.</summary>
    private static long SparseEntries(DataMatrix<T> matrix, int rows) =>
        (long)((double)rows / Math.Max(1, matrix.Rows) * matrix.Entries / (matrix.IsSparse ? 1 : Storage.DenseEntriesPerSparse));

    /// <summary>The greatest power of two that the cost repays.</summary>
    private static int CountChunks(long cost, int sums)
    {
        long affordable = cost / Math.Max(LeastEntriesInChunk, (long)LeastEntriesPerSum * sums);
        int least = cost > MostEntriesUnsplit && cost > sums ? 2 : 1;
        return 1 << BitOperations.Log2((ulong)Math.Clamp(affordable, least, MostChunks));
    }

    private readonly ref struct Job<TWork>(
        DataMatrix<T> matrix, RowSet rows, TWork work, Span<T> sums, Buffer<T> chunkSums, int stride, Span<double> totals, bool readsMatrix)
        : IChunkedWork
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        private readonly RowSet _rows = rows;
        private readonly TWork _work = work;
        private readonly Span<T> _sums = sums;
        private readonly Span<double> _totals = totals;

        public void Run(int chunk)
        {
            var sums = _sums;
            if (chunk > 0)
            {
                sums = chunkSums.Row(chunk - 1, stride)[..sums.Length];
                sums.Clear();
            }

            var work = _work;
            double total = 0;
            Span<byte> order = stackalloc byte[Tile.MostRows];
            int end = Boundary(chunk + 1), tile = readsMatrix ? matrix.TileRows : Tile.MostRows;
            for (int start = Boundary(chunk); start < end; start += tile)
            {
                var some = _rows.Slice(start, Math.Min(tile, end - start));
                if (readsMatrix && !some.IsRun)
                    Fetch(some);

                total += work.Run(readsMatrix ? matrix.Arrange(some, order) : some, start, sums);
            }

            _totals[chunk] = total;
        }

        /// <summary>Checks listed rows, and asks for them all at once if the cache cannot hold the matrix.</summary>
        private void Fetch(RowSet some)
        {
            some.Check(matrix.Rows);
            if (matrix.Entries <= MostCachedEntries)
                return;

            for (int k = 0; k < some.Count; k++)
                matrix.Prefetch(some[k]);
        }

        private int Boundary(int chunk) => _rows.IsRun && _rows.Count == matrix.Rows
            ? matrix.Boundary(chunk, _totals.Length)
            : Parallelism.Boundary(_rows.Count, chunk, _totals.Length);
    }
}
