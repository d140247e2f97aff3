namespace Composable;

/// <summary>
/// Chooses a row's dual variable: α = ℓ′(z) + c·Δ, moved into the range of slopes that the loss has. Whatever α is, the row
/// adds ℓ(z) + ℓ*(α) − αz to the duality gap, where ℓ* is the convex conjugate.
/// </summary>
internal abstract class RowModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A slope that keeps less than this share of its distance from the end of its range is put on that end. Where a weight can
    /// grow for ever, only slopes of exactly zero prove anything, and rounding would leave them just short.
    /// </summary>
    protected const double LeastShare = 1e-3;

    /// <summary>Whether the loss has corners that smoothing rounds off.</summary>
    public virtual bool HasCorners => false;

    /// <summary>The longest Δ for which every row's share of the gap is certain to be at most c·Δ², with α within its range.</summary>
    public virtual double SafeChange => 0;

    /// <summary>Writes the tile's slopes and curvatures from its margins and changes.</summary>
    /// <param name="terms">The rows.</param>
    /// <param name="tile">The tile, with its labels and weights.</param>
    /// <param name="hasChanges">If false, Δ is 0 and the changes are not read.</param>
    /// <param name="smoothing">About how much each row, with its weight, may be changed by rounding off its corners.</param>
    public abstract RowTotals Linearize(RowTerms<T> terms, ModelTile<T> tile, bool hasChanges, double smoothing);
}

/// <summary>What some rows come to under a <see cref="RowModel{T}"/>.</summary>
/// <param name="Gap">An upper bound on their weighted share of the duality gap.</param>
/// <param name="Clipped">How many slopes are at an end of their range, where they have no curvature.</param>
internal readonly record struct RowTotals(double Gap, int Clipped);
