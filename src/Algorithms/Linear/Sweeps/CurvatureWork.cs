namespace Composable;

/// <summary>Writes weight·ℓ″ for each row, or 0 where that is negative.</summary>
internal readonly ref struct CurvatureWork<T>(RowTerms<T> terms, ReadOnlySpan<T> point, Span<T> curvatures) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly Span<T> _curvatures = curvatures;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, [], _point, tile);
        tile.Factors[..rows.Count].CopyTo(_curvatures[offset..]);
        return 0;
    }
}
