namespace Composable;

/// <summary>
/// A sample misses rare features, and a solver would then take huge steps along them. Their
/// variances come from many more rows.
/// </summary>
internal static class RareFeatures
{
    /// <summary>Raising a variance that is low only by sampling noise would hide the flat directions of one-hot columns.</summary>
    private const double NoiseAllowance = 1.2;

    /// <summary>A variance is a difference of sums, so this share of Σ c·x² may be rounding error, in float.</summary>
    private const double RoundingShare = 1e-5;

    /// <summary>What to add to a sampled diagonal entry. Each side has Σ c·x², Σ c·x and Σ c.</summary>
    public static double Shortfall((double Squares, double Sum, double Total) known, (double Squares, double Sum, double Total) sampled) =>
        Math.Max(0, Variance(known) - (RoundingShare * known.Squares) - (NoiseAllowance * Math.Max(0, Variance(sampled))));

    private static double Variance((double Squares, double Sum, double Total) side) =>
        side.Total > 0 ? side.Squares - (side.Sum * side.Sum / side.Total) : 0;
}
