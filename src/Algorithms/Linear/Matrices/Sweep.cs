namespace Composable;

internal static class Tile
{
    /// <summary>The most rows in a tile, a multiple of every vector width.</summary>
    public const int MostRows = 256;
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
    private const int MostChunks = 64;
    private const long LeastEntriesInChunk = 24_000;

    /// <summary>A chunk's sums are cleared and added up, which should cost little beside its entries.</summary>
    private const int LeastEntriesPerSum = 8;

    private Buffer<T> _chunkSums;

    /// <summary>Runs <paramref name="work"/> on every tile. What it adds goes on top of what <paramref name="sums"/> holds.</summary>
    /// <remarks>The weight is how many times as much work a row is as for one output.</remarks>
    public double Run<TWork>(DataMatrix<T> matrix, scoped RowSet rows, scoped TWork work, scoped Span<T> sums, bool readsMatrix = true, int weight = 1)
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        long cost = (readsMatrix ? (long)((double)rows.Count / Math.Max(1, matrix.Rows) * matrix.Entries / (matrix.IsSparse ? 1 : 3)) : 0) + (4L * rows.Count);
        cost *= weight;
        long affordable = cost / Math.Max(LeastEntriesInChunk, (long)LeastEntriesPerSum * sums.Length);
        int chunks = 1 << BitOperations.Log2((ulong)Math.Clamp(affordable, cost > 4 * LeastEntriesInChunk && cost > sums.Length ? 2 : 1, MostChunks));

        // The gap keeps two chunks' sums out of one cache line, and out of the pair of lines that is fetched together.
        int stride = (sums.Length + 63) & ~31;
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

    private readonly ref struct Job<TWork>(DataMatrix<T> matrix, RowSet rows, TWork work, Span<T> sums, Buffer<T> chunkSums, int stride, Span<double> totals, bool readsMatrix) : IChunkedWork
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
                (sums = chunkSums.Row(chunk - 1, stride)[..sums.Length]).Clear();

            var work = _work;
            double total = 0;
            Span<byte> order = stackalloc byte[Tile.MostRows];
            for (int start = Boundary(chunk), end = Boundary(chunk + 1), tile = readsMatrix ? matrix.TileRows : Tile.MostRows; start < end; start += tile)
            {
                var some = _rows.Slice(start, Math.Min(tile, end - start));
                total += work.Run(readsMatrix ? matrix.Arrange(some, order) : some, start, sums);
            }

            _totals[chunk] = total;
        }

        private int Boundary(int chunk) => _rows.IsRun && _rows.Count == matrix.Rows
            ? matrix.Boundary(chunk, _totals.Length)
            : Parallelism.Boundary(_rows.Count, chunk, _totals.Length);
    }
}
