using System.Numerics.Tensors;

namespace Composable;

/// <summary>The multinomial Hessian times a block of vectors: a row's changes u become p·(u − pᵀu).</summary>
internal readonly ref struct SoftmaxHessianWork<T>(SoftmaxSource<T> source, ReadOnlySpan<T> directions) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SoftmaxSource<T> _source = source;
    private readonly ReadOnlySpan<T> _directions = directions;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        int count = rows.Count, length = _source.Layout.Length;
        Span<T> chances = _source.Probabilities(rows, offset, tile), changes = _source.Table(1), mean = tile.Outputs[..count];
        for (int start = 0; start < _directions.Length; start += length)
        {
            mean.Clear();
            _source.Terms.MultiplyBlock(rows, _source.Layout, _directions.Slice(start, length), changes);
            for (int k = 0; k < _source.Classes; k++)
                TensorPrimitives.MultiplyAdd(SoftmaxSource<T>.Line(changes, k, count), SoftmaxSource<T>.Line(chances, k, count), mean, mean);

            for (int k = 0; k < _source.Classes; k++)
            {
                var line = SoftmaxSource<T>.Line(changes, k, count);
                TensorPrimitives.Subtract(line, mean, line);
                TensorPrimitives.Multiply(line, SoftmaxSource<T>.Line(chances, k, count), line);
                TensorPrimitives.Multiply(line, tile.Weights[..count], line);
            }

            _source.Terms.AccumulateBlock(rows, _source.Layout, changes, sums.Slice(start, length));
        }

        return 0;
    }
}

/// <summary>
/// With the curvature p(1 − p) for each class in a layout, adds up a block of Σ curvature·x, then one of Σ curvature·x² unless
/// the entries are all ones, and then each class's Σ curvature.
/// </summary>
internal readonly ref struct SoftmaxDiagonalWork<T>(SoftmaxSource<T> source, BlockLayout layout) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SoftmaxSource<T> _source = source;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        Span<T> table = _source.Probabilities(rows, offset, tile), others = tile.Factors[..rows.Count], totals = sums[^layout.Count..];
        for (int k = 0; k < layout.Count; k++)
        {
            var line = SoftmaxSource<T>.Line(table, k, rows.Count);
            TensorPrimitives.Subtract(T.One, line, others);
            TensorPrimitives.Multiply(line, others, line);
            TensorPrimitives.Multiply(line, tile.Weights[..rows.Count], line);
            totals[k] += TensorPrimitives.Sum<T>(line);
        }

        var matrix = _source.Terms.Matrix;
        matrix.AccumulateBlock(rows, layout, table, sums);
        if (!matrix.IsBinary)
            matrix.AccumulateBlockSquares(rows, layout, table, sums[layout.Length..]);

        return 0;
    }
}

/// <summary>Writes √weight·p, a class after another, so that the product of two is a pair's curvature.</summary>
internal readonly ref struct SoftmaxProbabilityWork<T>(SoftmaxSource<T> source, Span<T> destination) : ITileWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SoftmaxSource<T> _source = source;
    private readonly Span<T> _destination = destination;

    public double Run(scoped RowSet rows, int offset, scoped Span<T> sums)
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        Span<T> chances = _source.Probabilities(rows, offset, tile), roots = tile.Weights[..rows.Count];
        TensorPrimitives.Sqrt(roots, roots);
        for (int k = 0, stride = _destination.Length / _source.Classes; k < _source.Classes; k++)
            TensorPrimitives.Multiply(SoftmaxSource<T>.Line(chances, k, rows.Count), roots, _destination[((k * stride) + offset)..]);

        return 0;
    }
}
