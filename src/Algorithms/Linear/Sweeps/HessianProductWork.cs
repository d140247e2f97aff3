using System.Numerics.Tensors;

namespace Composable;

/// <summary>Xᵀ·diag(ℓ″)·X times a block of vectors. A tile is fetched once and serves all of them.</summary>
internal readonly ref struct HessianProductWork<T>(
    RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, ReadOnlySpan<T> directions) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _directions = directions;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, _batchWeights, _point, tile, isExact: true);
        var changes = tile.Outputs[..rows.Count];
        for (int start = 0; start < _directions.Length; start += _point.Length)
        {
            terms.Multiply(rows, _directions.Slice(start, _point.Length), changes);
            TensorPrimitives.Multiply(changes, tile.Factors[..rows.Count], changes);
            terms.Accumulate(rows, changes, sums.Slice(start, _point.Length));
        }

        return 0;
    }
}
