namespace Composable;

internal interface ICurvatureVisitor
{
    /// <summary>Takes a row, with its weighted ℓ″ scaled up to stand for the rows that were passed over.</summary>
    void Visit(int place, int row, double curvature);
}

internal struct CurvatureTotal : ICurvatureVisitor
{
    public double Total { readonly get; private set; }

    public void Visit(int place, int row, double curvature) => Total += curvature;
}

internal static class CurvatureScan
{
    /// <summary>
    /// Visits one random row from each of <paramref name="count"/> equal stretches, so that sorted data is covered evenly.
    /// </summary>
    /// <returns>The total curvature of those rows, if there are <paramref name="diagonal"/> sums to add them to.</returns>
    public static double Run<T, TVisitor>(
        RowTerms<T> terms,
        ReadOnlySpan<T> point,
        RowSet all,
        ReadOnlySpan<T> weights,
        int count,
        ref RandomSource random,
        ref TVisitor visitor,
        Span<T> diagonal = default)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TVisitor : ICurvatureVisitor, allows ref struct
    {
        var tile = new TileBuffers<T>(stackalloc T[TileBuffers<T>.Length]);
        Span<int> rows = stackalloc int[Tile.MostRows];
        Span<T> shares = stackalloc T[Tile.MostRows];
        double total = 0, spacing = (double)all.Count / count;
        for (int first = 0; first < count; first += terms.Matrix.TileRows)
        {
            int length = Math.Min(terms.Matrix.TileRows, count - first);
            for (int k = 0; k < length; k++)
            {
                int start = (int)((first + k) * spacing), stretch = Math.Min(all.Count, (int)((first + k + 1) * spacing)) - start;
                int chosen = start + (stretch == 1 ? 0 : random.Next(stretch));
                rows[k] = all[chosen];
                shares[k] = (stretch * (weights.IsEmpty ? terms.Share : weights[chosen].ToDouble())).To<T>();
            }

            terms.LoadCurvatures(new RowSet(rows[..length]), 0, shares, point, tile);
            if (!diagonal.IsEmpty)
                total += DiagonalWork<T>.Add(terms, new RowSet(rows[..length]), tile.Factors, diagonal);

            for (int k = 0; k < length; k++)
                visitor.Visit(first + k, rows[k], tile.Factors[k].ToDouble());
        }

        return total;
    }
}
