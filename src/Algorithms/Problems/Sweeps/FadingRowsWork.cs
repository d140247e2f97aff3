namespace Composable;

/// <summary>
/// Finds the rows on which a quadratic model cannot be trusted over a step, because they lose most of their curvature along it.
/// Writes each row's weight to <c>keptWeights</c>, or 0 for those, and returns how many it found.
/// </summary>
internal readonly ref struct FadingRowsWork<T>(RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> stepped, T[]? keptWeights) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _stepped = stepped;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var before = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        var after = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, [], _point, before);
        terms.LoadCurvatures(rows, offset, [], _stepped, after);
        int found = 0;
        for (int k = 0; k < rows.Count; k++)
        {
            bool fades = after.Factors[k] + after.Factors[k] < before.Factors[k];
            found += fades ? 1 : 0;
            keptWeights?[rows[k]] = fades ? T.Zero : terms.Weights?[rows[k]] ?? T.One;
        }

        return found;
    }
}
