namespace Composable;

/// <summary>What a problem needs to know of all its rows before it sweeps them.</summary>
/// <param name="Entries">The entries stored.</param>
/// <param name="Weight">The rows' total weight.</param>
/// <param name="SquaredLabels">The sum of the squared labels.</param>
/// <param name="Negative">The first row with a negative label and some weight, or +∞.</param>
internal readonly record struct RowSummary(double Entries, double Weight, double SquaredLabels, double Negative)
{
    public static RowSummary Empty => new(0, 0, 0, double.PositiveInfinity);

    public RowSummary Including(RowSummary other, int firstRow = 0) =>
        new(
            Entries + other.Entries,
            Weight + other.Weight,
            SquaredLabels + other.SquaredLabels,
            Math.Min(Negative, firstRow + other.Negative));
}
