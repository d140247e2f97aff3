namespace Composable;

/// <summary>The multinomial loss and its gradient. A tile is fetched once and serves all classes.</summary>
internal readonly ref struct SoftmaxGradientWork<T>(SoftmaxSource<T> source) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SoftmaxSource<T> _source = source;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        var table = _source.Table(0);
        _source.Load(rows, offset, tile, table);
        double loss = SoftmaxSource<T>.Normalize(rows.Count, tile, table, toSlopes: true);
        _source.Terms.AccumulateBlock(rows, _source.Layout, table, sums);
        return loss;
    }
}

/// <summary>The multinomial loss at margins + step·changes, with its derivative in the step as the one sum.</summary>
internal readonly ref struct SoftmaxLineWork<T>(SoftmaxSource<T> source, ReadOnlySpan<T> changes, double step) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SoftmaxSource<T> _source = source;
    private readonly ReadOnlySpan<T> _changes = changes;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        var table = _source.Table(0);
        int stride = _changes.Length / _source.Classes;
        _source.Load(rows, offset, tile, table);
        for (int k = 0; k < _source.Classes; k++)
            Vectors.AddScaled(SoftmaxSource<T>.Line(table, k, rows.Count), step, _changes.Slice((k * stride) + offset, rows.Count));

        double loss = SoftmaxSource<T>.Normalize(rows.Count, tile, table, toSlopes: true);
        for (int k = 0; k < _source.Classes; k++)
            sums[0] += Vectors.Dot(SoftmaxSource<T>.Line(table, k, rows.Count), _changes.Slice((k * stride) + offset, rows.Count)).To<T>();

        return loss;
    }
}
