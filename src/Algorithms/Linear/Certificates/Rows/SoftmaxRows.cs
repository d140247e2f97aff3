namespace Composable;

/// <summary>
/// The multinomial loss. The probabilities p become q = p·max(0, 1 + Δ − τ), with the τ that makes them add up to 1. A row's share of the
/// gap is the Kullback-Leibler divergence of q from p, which is at most Σ (q − p)²/p.
/// </summary>
internal sealed class SoftmaxRows<T> : RowModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override RowTotals Linearize(RowTerms<T> terms, ModelTile<T> tile, bool hasChanges, RowSettings settings)
    {
        Span<T> chances = tile.Curvatures, slopes = tile.Slopes;
        tile.Margins.CopyTo(chances);
        SoftmaxSource<T>.Normalize(tile.Count, tile.Rows, chances, toSlopes: false);
        chances.CopyTo(slopes);
        double gap = 0;
        int clipped = 0;
        for (int row = 0; row < tile.Count; row++)
        {
            T weight = tile.Rows.Weights[row];
            if (weight == T.Zero)
                continue;
            if (hasChanges)
                gap += weight.ToDouble() * Move(tile, row, settings.NegligibleLoss / weight.ToDouble(), ref clipped);

            // The label's slope is q − 1, which would cancel. It is also minus the sum of the others.
            int own = (int.CreateTruncating(tile.Rows.Labels[row]) * Tile.MostRows) + row;
            T others = T.Zero;
            for (int at = row; at < slopes.Length; at += Tile.MostRows)
            {
                chances[at] *= weight;
                slopes[at] *= weight;
                others += at == own ? T.Zero : slopes[at];
            }

            slopes[own] = -others;
        }

        return new RowTotals(gap, clipped);
    }

    /// <summary>Writes q to the slopes, clears p where q is 0, and returns the bound.</summary>
    private static double Move(ModelTile<T> tile, int row, double negligible, ref int clipped)
    {
        Span<T> chances = tile.Curvatures, slopes = tile.Slopes, changes = tile.Changes;
        int likeliest = ModelTile<T>.Largest(chances, row);
        T origin = changes[likeliest], originCorrection = tile.Corrections[likeliest];
        for (int at = row; at < changes.Length; at += Tile.MostRows)
            changes[at] = changes[at] - origin + (tile.Corrections[at] - originCorrection);

        double dropped = 0, gap;
        int before;
        do
        {
            double kept = 0, sum = 0;
            for (int at = row; at < chances.Length; at += Tile.MostRows)
            {
                kept += chances[at].ToDouble();
                sum += (chances[at] * changes[at]).ToDouble();
            }

            double level = (sum - dropped) / kept;
            before = clipped;
            gap = dropped;
            for (int at = row; at < chances.Length; at += Tile.MostRows)
            {
                double chance = chances[at].ToDouble(), growth = changes[at].ToDouble() - level;
                if (chance > 0 && (1 + growth < LeastShare || (chance <= negligible && at != likeliest)))
                {
                    dropped += chance;
                    chances[at] = T.Zero;
                    clipped++;
                }

                slopes[at] = chances[at] * (1 + growth).To<T>();
                gap += chance * growth * growth;
            }
        }
        while (clipped > before);
        return dropped < 1 ? gap : double.PositiveInfinity;
    }
}
