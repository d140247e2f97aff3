namespace Composable;

/// <summary>Writes w·x + b for each row, an output after another.</summary>
internal readonly ref struct MarginWork<T>(RowTerms<T> terms, BlockLayout layout, ReadOnlySpan<T> vector, Span<T> margins) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _vector = vector;
    private readonly Span<T> _margins = margins;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var table = LineTables<T>.Get(0, layout.Count);
        terms.MultiplyBlock(rows, layout, _vector, table);
        for (int k = 0; k < layout.Count; k++)
            LineTables<T>.Line(table, k, rows.Count).CopyTo(_margins[((k * (_margins.Length / layout.Count)) + offset)..]);

        return 0;
    }
}

/// <summary>The loss at margins + step·changes, with its derivative in the step as the one sum.</summary>
internal readonly ref struct LineWork<T>(
    RowTerms<T> terms, ReadOnlySpan<T> batchWeights, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double step) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _margins = margins;
    private readonly ReadOnlySpan<T> _changes = changes;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        var changes = _changes.Slice(offset, rows.Count);
        terms.Load(rows, offset, _batchWeights, tile);
        Vectors.AddScaled(_margins.Slice(offset, rows.Count), step, changes, tile.Outputs);
        double loss = terms.Loss.Evaluate(rows.Count, tile.Outputs, tile.Labels, tile.Weights, tile.Factors);
        sums[0] += Vectors.Dot(changes, tile.Factors[..rows.Count]).To<T>();
        return loss;
    }
}
