using System.Numerics.Tensors;

namespace Composable;

/// <summary>Xᵀ·diag(ℓ″)·X times a block of vectors. A tile is fetched once and serves all of them.</summary>
internal readonly ref struct HessianProductWork<T>(
    RowTerms<T> terms, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, BlockLayout layout, ReadOnlySpan<T> directions)
    : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _directions = directions;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        terms.LoadCurvatures(rows, offset, _batchWeights, _point, tile, isExact: true);
        var table = LineTables<T>.Get(0, layout.Count);
        terms.MultiplyBlock(rows, layout, _directions, table);
        for (int k = 0; k < layout.Count; k++)
        {
            var changes = LineTables<T>.Line(table, k, rows.Count);
            TensorPrimitives.Multiply(changes, tile.Factors[..rows.Count], changes);
        }

        terms.AccumulateBlock(rows, layout, table, sums);
        return 0;
    }
}
