namespace Composable;

/// <summary>The losses whose slopes and curvatures come from their kernel.</summary>
internal abstract class SmoothRows<T> : RowModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public sealed override RowTotals Linearize(RowTerms<T> terms, ModelTile<T> tile, bool hasChanges, RowSettings settings)
    {
        terms.Loss.Evaluate(tile.Count, tile.Margins, tile.Rows.Labels, tile.Rows.Weights, tile.Slopes);
        terms.Loss.Curvatures(tile.Count, tile.Margins, tile.Rows.Labels, tile.Rows.Weights, tile.Curvatures);
        return hasChanges ? Move(terms, tile, settings) : default;
    }

    /// <summary>Takes the slopes and curvatures from the point to the end of the changes.</summary>
    protected abstract RowTotals Move(RowTerms<T> terms, ModelTile<T> tile, RowSettings settings);
}

/// <summary>
/// The logistic and Poisson losses. A slope stands for a probability or a mean, and a row's share of the gap is the Kullback-Leibler
/// divergence of the new one from the old. That is at most their χ² divergence, (α − ℓ′)²/ℓ″.
/// </summary>
internal sealed class LikelihoodRows<T>(bool isPoisson) : SmoothRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double SafeChange => 1;

    protected override RowTotals Move(RowTerms<T> terms, ModelTile<T> tile, RowSettings settings)
    {
        ReadOnlySpan<T> labels = tile.Rows.Labels, weights = tile.Rows.Weights, changes = tile.Changes, corrections = tile.Corrections;
        Span<T> slopes = tile.Slopes, curvatures = tile.Curvatures;
        double gap = 0;
        int clipped = 0;
        for (int row = 0; row < tile.Count; row++)
        {
            double curvature = curvatures[row].ToDouble();
            if (curvature == 0)
                continue;

            // Both losses have −y at one end of their slopes. The other is 0 for the logistic loss, and +∞ for Poisson's.
            double start = slopes[row].ToDouble(), change = (changes[row] + corrections[row]).ToDouble();
            double end = -(labels[row] * weights[row]).ToDouble();
            double shift = curvature * change;
            double slope = start + (curvature * changes[row].ToDouble()) + (curvature * corrections[row].ToDouble());
            double shareOfRoom = 1 + (isPoisson ? change : change * labels[row].ToDouble() * start / end);
            bool reachesZero = (!isPoisson || end == 0) && (slope / start < LeastShare || Math.Abs(start) <= settings.NegligibleLoss);
            if (reachesZero || shareOfRoom < LeastShare)
            {
                slope = reachesZero ? 0 : end;
                shift = slope - start;
                curvatures[row] = T.Zero;
                clipped++;
            }
            else if (Math.Abs(slope) <= settings.NegligibleSlope)
            {
                slope = 0;
                shift = -start;
            }

            gap += shift * (shift / curvature);
            slopes[row] = slope.To<T>();
        }

        return new RowTotals(gap, clipped);
    }
}

/// <summary>
/// A user's loss, whose conjugate is not known. If it keeps half its curvature over 2Δ, its slope passes α on the way, and for a convex
/// loss the row's share of the gap is then at most c·Δ². A row that does not keep it leaves the gap unknown.
/// </summary>
internal sealed class CustomRows<T> : SmoothRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected override RowTotals Move(RowTerms<T> terms, ModelTile<T> tile, RowSettings settings)
    {
        Span<T> slopes = tile.Slopes, curvatures = tile.Curvatures, changes = tile.Changes, ahead = tile.Rows.Factors;
        Vectors.AddScaled<T>(tile.Line(changes, 0), 1, tile.Line(tile.Corrections, 0));
        Vectors.AddScaled<T>(tile.Line(tile.Margins, 0), 2, tile.Line(changes, 0), tile.Rows.Outputs[..tile.Count]);
        terms.Loss.Curvatures(tile.Count, tile.Rows.Outputs, tile.Rows.Labels, tile.Rows.Weights, ahead);
        double gap = 0;
        for (int row = 0; row < tile.Count; row++)
        {
            T shift = curvatures[row] * changes[row];
            bool fades = curvatures[row] > T.Zero && !(ahead[row] + ahead[row] >= curvatures[row]);
            gap += fades ? double.PositiveInfinity : Math.Abs((shift * changes[row]).ToDouble());
            slopes[row] += shift;
        }

        return new RowTotals(gap, 0);
    }
}
