namespace Composable;

/// <summary>A sweep of <see cref="GradientWork{T}"/> over all rows, which also keeps each row's weighted slope.</summary>
internal readonly ref struct KeepSlopesWork<T>(RowTerms<T> terms, ReadOnlySpan<T> point, Span<T> slopes) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly Span<T> _slopes = slopes;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        double loss = terms.LoadSlopes(rows, offset, [], _point, tile);
        tile.Factors[..rows.Count].CopyTo(_slopes[offset..]);
        terms.Accumulate(rows, tile.Factors, sums);
        return loss;
    }
}

/// <summary>A batch's gradient less the one that the kept slopes give, in one visit to its rows.</summary>
internal readonly ref struct SlopeChangeWork<T>(
    RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, ReadOnlySpan<T> slopes) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _slopes = slopes;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadSlopes(rows, offset, _batchWeights, _point, tile);

        // A kept slope has the whole sum's weight of 1/n, in place of the batch's.
        var kept = tile.Outputs[..rows.Count];
        rows.Gather(_slopes, kept);
        if (!_batchWeights.IsEmpty)
            Vectors.Multiply<T>(kept, _batchWeights.Slice(offset, rows.Count), _slopes.Length, kept);

        Vectors.AddScaled<T>(tile.Factors[..rows.Count], -1, kept);
        terms.Accumulate(rows, tile.Factors, sums);
        return 0;
    }
}

/// <summary>The gradients that several sets of kept slopes give. A tile is fetched once and serves all of them.</summary>
internal readonly ref struct SlopeBlockWork<T>(RowTerms<T> terms, BlockLayout layout, ReadOnlySpan<T> slopes) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _slopes = slopes;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var table = LineTables<T>.Get(0, layout.Count);
        for (int k = 0; k < layout.Count; k++)
            _slopes.Slice((k * terms.Matrix.Rows) + offset, rows.Count).CopyTo(LineTables<T>.Line(table, k, rows.Count));

        terms.AccumulateBlock(rows, layout, table, sums);
        return 0;
    }
}
