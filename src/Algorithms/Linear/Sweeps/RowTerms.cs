using System.Numerics.Tensors;

namespace Composable;

/// <summary>The rows of a linear problem as sweeps see them, with the steps that all sweeps share.</summary>
/// <param name="Matrix">The features.</param>
/// <param name="Loss">The loss.</param>
/// <param name="Targets">Each row's label as the loss wants it.</param>
/// <param name="Weights">Each row's weight, scaled to a mean of 1, or null for all 1.</param>
/// <param name="HasIntercept">Whether a point ends with an intercept.</param>
/// <param name="Share">One over the number of rows in the whole problem, which may have more than these.</param>
internal sealed record RowTerms<T>(DataMatrix<T> Matrix, LossKernel<T> Loss, T[] Targets, T[]? Weights, bool HasIntercept, double Share)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The variables of one output.</summary>
    public int Width => Matrix.Columns + (HasIntercept ? 1 : 0);

    /// <summary>
    /// Fills a tile's labels and weights, and clears the lanes after them, where stray bits could slow the arithmetic down.
    /// </summary>
    public void Load(scoped RowSet rows, int offset, scoped ReadOnlySpan<T> batchWeights, scoped TileBuffers<T> tile)
    {
        int count = rows.Count;
        if (count % Vector<T>.Count != 0)
            tile.ClearVectorAt(count - (count % Vector<T>.Count));

        rows.Gather(Targets, tile.Labels);
        var weights = tile.Weights[..count];
        if (Weights is not null)
        {
            rows.Gather(Weights, weights);
            if (batchWeights.IsEmpty)
                Vectors.Scale(weights, Share, weights);
            else
                Vectors.Multiply<T>(weights, batchWeights.Slice(offset, count), 1, weights);
        }
        else if (batchWeights.IsEmpty)
        {
            weights.Fill(Share.To<T>());
        }
        else
        {
            batchWeights.Slice(offset, count).CopyTo(weights);
        }
    }

    /// <summary>Loads a tile, leaves weight·ℓ′ at <paramref name="point"/> in its factors, and returns Σ weight·ℓ.</summary>
    public double LoadSlopes(
        scoped RowSet rows, int offset, scoped ReadOnlySpan<T> batchWeights, scoped ReadOnlySpan<T> point, scoped TileBuffers<T> tile)
    {
        Load(rows, offset, batchWeights, tile);
        Multiply(rows, point, tile.Outputs);
        return Loss.Evaluate(rows.Count, tile.Outputs, tile.Labels, tile.Weights, tile.Factors);
    }

    /// <summary>weight·ℓ′ of one row.</summary>
    public T Slope(int row, T output) =>
        Weights is null ? Loss.Slope(output, Targets[row])
        : Weights[row] == T.Zero ? T.Zero
        : Weights[row] * Loss.Slope(output, Targets[row]);

    /// <summary>outputs = w·x + b for each row. An empty point stands for zeros.</summary>
    public void Multiply(scoped RowSet rows, scoped ReadOnlySpan<T> point, scoped Span<T> outputs)
    {
        if (point.IsEmpty)
        {
            outputs[..rows.Count].Clear();
            return;
        }

        Matrix.Multiply(rows, point, outputs);
        if (HasIntercept)
            TensorPrimitives.Add(outputs[..rows.Count], point[Matrix.Columns], outputs);
    }

    /// <summary>sums += Σ factor·(x, 1) over the rows.</summary>
    public void Accumulate(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
    {
        Matrix.Accumulate(rows, factors, sums);
        if (HasIntercept)
            sums[Matrix.Columns] += TensorPrimitives.Sum(factors[..rows.Count]);
    }

    /// <summary>Does <see cref="Multiply"/> for each vector of a block, into the lines of a table.</summary>
    public void MultiplyBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> block, scoped Span<T> table)
    {
        if (!block.IsEmpty)
            Matrix.MultiplyBlock(rows, layout, block, table);

        for (int k = 0; k < layout.Count; k++)
        {
            var line = LineTables<T>.Line(table, k, rows.Count);
            if (block.IsEmpty)
                line.Clear();
            else if (HasIntercept)
                TensorPrimitives.Add(line, block[layout.IndexOf(k, Matrix.Columns)], line);
        }
    }

    /// <summary>Does <see cref="Accumulate"/> for each vector of a block, with the factors in the lines of a table.</summary>
    public void AccumulateBlock(scoped RowSet rows, BlockLayout layout, scoped Span<T> table, scoped Span<T> block)
    {
        Matrix.AccumulateBlock(rows, layout, table, block);
        for (int k = 0; HasIntercept && k < layout.Count; k++)
            block[layout.IndexOf(k, Matrix.Columns)] += TensorPrimitives.Sum<T>(LineTables<T>.Line(table, k, rows.Count));
    }

    /// <summary>sums += Σ factor·(|x|, 1) over the rows.</summary>
    public void AccumulateMagnitudes(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums)
    {
        Matrix.AccumulateMagnitudes(rows, factors, sums);
        if (HasIntercept)
            sums[Matrix.Columns] += TensorPrimitives.Sum(factors[..rows.Count]);
    }

    /// <summary>Writes (x, 1).</summary>
    public void CopyRow(int row, Span<T> destination)
    {
        Matrix.CopyRow(row, destination);
        if (HasIntercept)
            destination[Matrix.Columns] = T.One;
    }

    /// <summary>
    /// Loads a tile and leaves weight·ℓ″ at <paramref name="point"/> in its factors. Unless it is to be exact, negative
    /// curvature counts as none.
    /// </summary>
    public void LoadCurvatures(
        scoped RowSet rows,
        int offset,
        scoped ReadOnlySpan<T> batchWeights,
        scoped ReadOnlySpan<T> point,
        scoped TileBuffers<T> tile,
        bool isExact = false)
    {
        Load(rows, offset, batchWeights, tile);
        Multiply(rows, point, tile.Outputs);
        Loss.Curvatures(rows.Count, tile.Outputs, tile.Labels, tile.Weights, tile.Factors);
        if (!isExact && !Loss.IsTame)
            TensorPrimitives.Max(tile.Factors[..rows.Count], T.Zero, tile.Factors);
    }
}
