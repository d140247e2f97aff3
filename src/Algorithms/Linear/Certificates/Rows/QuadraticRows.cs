namespace Composable;

/// <summary>
/// The losses whose slope is 2(z − y) clipped to a range: squared, Huber and the squared hinge. With a = ℓ′(z), a row's share of the
/// gap is exactly (α − a)²/4 + (a − α)(z − y − a/2).
/// </summary>
/// <param name="delta">Huber's δ, or infinity.</param>
/// <param name="isHinge">Whether a row on the right side of its label has no slope.</param>
internal sealed class QuadraticRows<T>(double delta = double.PositiveInfinity, bool isHinge = false) : RowModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The margin at which the smoothed hinge becomes flat. If it never did, it would drive unpenalised weights to infinity.
    /// </summary>
    private const double HingeReach = 30;

    public override bool HasCorners => isHinge || double.IsFinite(delta);

    public override double SafeChange => HasCorners ? 0 : double.PositiveInfinity;

    public QuadraticTerm Term(double label, double weight)
    {
        var (low, high) = SlopeRange(label);
        return weight > 0 ? new(label, 2 * weight, low * weight, high * weight) : default;
    }

    public override RowTotals Linearize(RowTerms<T> terms, ModelTile<T> tile, bool hasChanges, RowSettings settings)
    {
        ReadOnlySpan<T> labels = tile.Rows.Labels, weights = tile.Rows.Weights, margins = tile.Margins;
        ReadOnlySpan<T> changes = tile.Changes, corrections = tile.Corrections;
        Span<T> slopes = tile.Slopes, curvatures = tile.Curvatures;
        double gap = 0;
        int clipped = 0;
        for (int row = 0; row < tile.Count; row++)
        {
            slopes[row] = T.Zero;
            curvatures[row] = T.Zero;
            double weight = weights[row].ToDouble();
            if (weight == 0)
                continue;

            double label = labels[row].ToDouble(), error = margins[row].ToDouble() - label;
            var (low, high) = SlopeRange(label);
            bool isSmoothed = settings.Smoothing > 0 && HasCorners;
            var (start, curvature) = isSmoothed ? Smooth(error, label, settings.Smoothing / weight) : (2 * error, 2);
            double slope = hasChanges
                ? start + (curvature * changes[row].ToDouble()) + (curvature * corrections[row].ToDouble())
                : start;
            bool hasFaded = isHinge && Math.Abs(slope) < LeastShare * Math.Abs(start);
            if (hasFaded || slope < low || slope > high)
            {
                slope = hasFaded ? 0 : Math.Clamp(slope, low, high);
                curvature = 0;
                clipped++;
            }

            slope = Math.Abs(weight * slope) <= settings.NegligibleSlope ? 0 : slope;
            double exact = Math.Clamp(2 * error, low, high), shortfall = exact - slope;
            gap += weight * shortfall * ((shortfall / 4) + (error - (exact / 2)));
            slopes[row] = (weight * slope).To<T>();
            curvatures[row] = (weight * curvature).To<T>();
        }

        return new RowTotals(gap, clipped);
    }

    private (double Low, double High) SlopeRange(double label) => (isHinge && label < 0 ? 0 : -2 * delta, isHinge && label > 0 ? 0 : 2 * delta);

    /// <summary>
    /// The slope with each max(u, 0) replaced by (u + √(u² + t²))/2, for a t that changes the loss by about the allowance.
    /// </summary>
    private (double Slope, double Curvature) Smooth(double error, double label, double allowance)
    {
        double width = Math.Sqrt(allowance) + (allowance / delta), square = width * width;
        if (isHinge)
        {
            double shortfall = -label * error, radius = Math.Sqrt((shortfall * shortfall) + square);
            double size = shortfall > 0 ? shortfall + radius : square / (radius - shortfall);
            double atReach = square / (Math.Sqrt((HingeReach * HingeReach) + square) + HingeReach);
            return (-label * (size - atReach), size / radius);
        }

        // The slope is far − near. Both formulas are arranged so that nothing cancels when the error is far beyond δ.
        double distance = Math.Abs(error), outer = distance + delta, inner = distance - delta;
        double far = Math.Sqrt((outer * outer) + square), near = Math.Sqrt((inner * inner) + square);
        double curvature = inner > 0
            ? 4 * distance * delta * (square / (far * near)) / ((outer * near) + (inner * far))
            : (outer / far) - (inner / near);
        return (4 * delta * error / (far + near), curvature);
    }
}
