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
    /// <param name="hasChanges">If false, Δ is 0 and neither changes nor corrections are read.</param>
    /// <param name="settings">The settings.</param>
    public abstract RowTotals Linearize(RowTerms<T> terms, ModelTile<T> tile, bool hasChanges, RowSettings settings);
}

/// <summary>What steers a <see cref="RowModel{T}"/>'s choice of slopes. Each is for one row, with its weight.</summary>
/// <param name="Smoothing">About how much rounding off the loss's corners may change it.</param>
/// <param name="NegligibleLoss">A probability or a mean that is no more than this is taken to 0, whatever Δ is.</param>
/// <param name="NegligibleSlope">
/// A slope that is no more than this is taken for 0. A row that has a column to itself needs exactly that.
/// </param>
internal readonly record struct RowSettings(double Smoothing, double NegligibleLoss = 0, double NegligibleSlope = 0);

/// <summary>What some rows come to under a <see cref="RowModel{T}"/>.</summary>
/// <param name="Gap">An upper bound on their weighted share of the duality gap.</param>
/// <param name="Clipped">How many slopes are at an end of their range, where they have no curvature.</param>
internal readonly record struct RowTotals(double Gap, int Clipped);
