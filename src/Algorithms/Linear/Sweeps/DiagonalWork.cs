namespace Composable;

/// <summary>With c = weight·ℓ″, writes Σ c·x² and after it Σ c·x for each feature, and returns Σ c.</summary>
internal readonly ref struct DiagonalWork<T>(RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, _batchWeights, _point, tile);
        return Add(terms, rows, tile.Factors, sums);
    }

    public static double Add(RowTerms<T> terms, scoped RowSet rows, scoped ReadOnlySpan<T> curvatures, scoped Span<T> sums)
    {
        terms.Matrix.Accumulate(rows, curvatures, sums[^terms.Matrix.Columns..]);
        if (!terms.Matrix.IsBinary)
            terms.Matrix.AccumulateSquares(rows, curvatures, sums);

        return System.Numerics.Tensors.TensorPrimitives.Sum(curvatures[..rows.Count]).ToDouble();
    }
}
