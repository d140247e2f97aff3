namespace Composable;

/// <summary>The Hessian's diagonal over the weights and, after it, its column for the intercept.</summary>
internal readonly ref struct DiagonalWork<T>(RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, _batchWeights, _point, tile);
        terms.Matrix.AccumulateSquares(rows, tile.Factors, sums);
        if (terms.HasIntercept)
            terms.Accumulate(rows, tile.Factors, sums[_point.Length..]);

        return 0;
    }
}
