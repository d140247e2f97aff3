namespace Composable;

/// <summary>Recognises a last row of sums by its label, since a table of numbers has no place for the caption "Total".</summary>
internal static class SumRow
{
    /// <summary>With fewer rows, as in 1, 2, 3, a sum is often chance.</summary>
    private const int LeastRows = 5;

    /// <summary>A spreadsheet adds the numbers before it rounds them for the file.</summary>
    private const double Rounding = 1e-3;

    public const string Notice = "The last row's label is the sum of all the others. It was read as a row. If it holds totals, remove it.";

    public static bool Ends<T>(ReadOnlySpan<T> labels)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (labels.Length < LeastRows)
            return false;

        double last = labels[^1].ToDouble(), sum = 0;
        foreach (var label in labels[..^1])
        {
            // A row that does not stand out harms no fit, and among classes such as −1 and 1 it is no sum.
            if (T.Abs(label) >= T.Abs(labels[^1]))
                return false;

            sum += label.ToDouble();
        }

        return Math.Abs(sum - last) <= Rounding * Math.Abs(last);
    }
}
