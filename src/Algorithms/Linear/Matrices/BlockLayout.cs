namespace Composable;

/// <summary>
/// How several vectors lie in memory for a matrix's block kernels. For dense rows they lie one after another. For sparse rows
/// they are interleaved, so that one index finds a column's item of each, in whole lanes.
/// </summary>
/// <param name="Count">The number of vectors.</param>
/// <param name="Width">The length of each.</param>
/// <param name="Lanes">The room for one column's items if they are interleaved, or else 0.</param>
internal readonly record struct BlockLayout(int Count, int Width, int Lanes)
{
    /// <summary>The columns that one chunk of a change of layout moves. They stay in the first-level cache.</summary>
    private const int ColumnsInChunk = 256;

    /// <summary>Fewer chunks than this do not repay a second thread.</summary>
    private const int ChunksInJob = 16;

    public bool IsInterleaved => Lanes > 0;

    public int Length => Width * Math.Max(Count, Lanes);

    /// <summary>Interleaves for sparse rows, unless moving the vectors would cost more than it saves on so few entries.</summary>
    public static BlockLayout For<T>(DataMatrix<T> matrix, int rows, int count, int width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long lanes = count + Tile.SpareLanes<T>(count);
        bool repays = matrix.IsSparse && count > 1 && (double)rows * matrix.Entries > (double)matrix.Rows * width;
        return new BlockLayout(count, width, repays && 2 * lanes * width < Array.MaxLength ? (int)lanes : 0);
    }

    public int IndexOf(int vector, int column) => IsInterleaved ? (column * Lanes) + vector : (vector * Width) + column;

    /// <summary>Interleaves vectors that lie one after another.</summary>
    public void Pack<T>(ReadOnlySpan<T> vectors, Span<T> packed)
        where T : unmanaged => Parallelism.For(Jobs, new Move<T>(this, vectors, packed, isPacking: true));

    /// <summary>Undoes <see cref="Pack"/>.</summary>
    public void Unpack<T>(ReadOnlySpan<T> packed, Span<T> vectors)
        where T : unmanaged => Parallelism.For(Jobs, new Move<T>(this, packed, vectors, isPacking: false));

    private int Jobs => 1 + (Width / (ColumnsInChunk * ChunksInJob));

    private readonly ref struct Move<T>(BlockLayout layout, ReadOnlySpan<T> source, Span<T> target, bool isPacking) : IChunkedWork
        where T : unmanaged
    {
        private readonly ReadOnlySpan<T> _source = source;
        private readonly Span<T> _target = target;

        public void Run(int chunk)
        {
            var (count, width, lanes) = layout;
            int end = Parallelism.Boundary(width, chunk + 1, layout.Jobs);
            for (int first = Parallelism.Boundary(width, chunk, layout.Jobs); first < end; first += ColumnsInChunk)
            {
                int columns = Math.Min(ColumnsInChunk, end - first);
                if (isPacking && count < lanes)
                    _target.Slice(first * lanes, columns * lanes).Clear();

                for (int k = 0; k < count; k++)
                {
                    if (isPacking)
                        Scatter(_source.Slice((k * width) + first, columns), _target[((first * lanes) + k)..], lanes);
                    else
                        Gather(_source[((first * lanes) + k)..], lanes, _target.Slice((k * width) + first, columns));
                }
            }
        }

        private static void Scatter(ReadOnlySpan<T> items, Span<T> spread, int stride)
        {
            for (int j = 0; j < items.Length; j++)
                spread[j * stride] = items[j];
        }

        private static void Gather(ReadOnlySpan<T> spread, int stride, Span<T> items)
        {
            for (int j = 0; j < items.Length; j++)
                items[j] = spread[j * stride];
        }
    }
}
