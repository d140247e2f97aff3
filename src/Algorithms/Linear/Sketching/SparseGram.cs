namespace Composable;

/// <summary>Σ c·xxᵀ over picked sparse rows. The sweep that picks them also takes the exact diagonal, for the rare features.</summary>
internal static class SparseGram
{
    /// <summary>Each band reads all picked rows, so more bands than this gain little.</summary>
    private const int MostBands = 4;

    public static void Add<T>(
        RowTerms<T> terms,
        ReadOnlySpan<T> point,
        RowSet all,
        ReadOnlySpan<T> weights,
        RowPicker picker,
        Scratch<T> scratch,
        Span<double> hessian)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int columns = terms.Matrix.Columns, size = columns + (terms.HasIntercept ? 1 : 0);
        var memory = scratch.Vectors(3 * columns);
        memory.Clear();
        Span<T> exact = memory[..(2 * columns)], sampledSums = memory[(2 * columns)..];

        // The picked rows are few. They are listed in the sweep, in parallel, and added afterwards.
        var picks = scratch.Picks(all.Count);
        double total = scratch.Sweep.Run(terms.Matrix, all, new Work<T>(terms, point, weights, picker, picks), exact);
        double sampledTotal = 0;
        int bands = Math.Min(ThreadLimit.Current, MostBands);
        var products = new OuterProducts<T>(terms.Matrix, all, picks, picker, hessian, size, sampledSums, new(ref sampledTotal), bands);
        Parallelism.For(products.Bands, products);
        for (int j = 0; j < columns; j++)
        {
            double sum = exact[columns + j].ToDouble(), sampled = sampledSums[j].ToDouble();
            double square = terms.Matrix.IsBinary ? sum : exact[j].ToDouble();
            hessian[(j * size) + j] += RareFeatures.Shortfall((square, sum, total), (hessian[(j * size) + j], sampled, sampledTotal));
            if (terms.HasIntercept)
                hessian[(j * size) + columns] = sampled;
        }

        if (terms.HasIntercept)
            hessian[^1] = sampledTotal > 0 ? sampledTotal : total;
    }

    /// <summary>Each thread fills a band of the triangle from all picked rows, so every entry is summed in the same order.</summary>
    private readonly ref struct OuterProducts<T>(
        DataMatrix<T> matrix,
        RowSet all,
        ReadOnlySpan<byte> picks,
        RowPicker picker,
        Span<double> hessian,
        int size,
        Span<T> sums,
        Span<double> total,
        int bands) : IChunkedWork
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly RowSet _all = all;
        private readonly ReadOnlySpan<byte> _picks = picks;
        private readonly Span<double> _hessian = hessian;
        private readonly Span<T> _sums = sums;
        private readonly Span<double> _total = total;

        public int Bands => bands;

        public void Run(int chunk)
        {
            var band = (First: Edge(chunk), End: Edge(chunk + 1));
            double total = 0;
            for (int place = NextPick(0); place >= 0; place = NextPick(place + 1))
            {
                double weight = picker.WeightOf(_picks[place]);
                matrix.AddOuterProduct(_all[place], weight, band, _hessian, size, _sums);
                total += weight;
            }

            if (chunk == 0)
                _total[0] = total;
        }

        /// <summary>The first picked place from this one on, or −1.</summary>
        private int NextPick(int start)
        {
            int skipped = _picks[start..].IndexOfAnyExcept((byte)0);
            return skipped < 0 ? -1 : start + skipped;
        }

        /// <summary>The first line of a band, such that all bands have the same area of the triangle.</summary>
        private int Edge(int band) => (int)(size * (1 - Math.Sqrt(1 - ((double)band / bands))));
    }

    private readonly ref struct Work<T>(
        RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, RowPicker picker, Span<byte> picks) : ITileWork<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<T> _point = point;
        private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
        private readonly Span<byte> _picks = picks;

        public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
        {
            var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
            terms.LoadCurvatures(rows, offset, _batchWeights, _point, tile);
            var picks = _picks.Slice(offset, rows.Count);
            for (int k = 0; k < picks.Length; k++)
                picks[k] = picker.Pick(offset + k, tile.Factors[k].ToDouble());

            return DiagonalWork<T>.Add(terms, rows, tile.Factors, sums);
        }
    }
}
