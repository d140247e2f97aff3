namespace Composable;

/// <summary>The loss and its gradient in one sweep: a tile is still in the cache when its slopes are known.</summary>
internal readonly ref struct GradientWork<T>(
    RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, ReadOnlySpan<T> knownMargins) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _knownMargins = knownMargins;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.Load(rows, offset, _batchWeights, tile);
        if (_knownMargins.IsEmpty)
            terms.Multiply(rows, _point, tile.Outputs);
        else
            _knownMargins.Slice(offset, rows.Count).CopyTo(tile.Outputs);

        double loss = terms.Loss.Evaluate(rows.Count, tile.Outputs, tile.Labels, tile.Weights, tile.Factors);
        terms.Accumulate(rows, tile.Factors, sums);
        return loss;
    }
}
