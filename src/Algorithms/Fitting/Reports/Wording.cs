namespace Composable;

/// <summary>Plain text for reports, the library's and the command line's alike.</summary>
internal static class Wording
{
    /// <summary>So many names fit in a sentence.</summary>
    private const int MostListed = 8;

    /// <summary>Names come from files, and a terminal would obey the control characters in them.</summary>
    public static string Harmless(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(static letter => char.IsControl(letter) ? '\uFFFD' : letter)) : text;

    /// <summary>The first few of some names, with the number of the rest. Null if there are none.</summary>
    public static string? List(IReadOnlyList<string> names) => names.Count == 0 ? null
        : string.Join(", ", names.Take(MostListed))
            + (names.Count > MostListed ? FormattableString.Invariant($" and {names.Count - MostListed} more") : "");

    /// <summary>The lines of a table whose columns are aligned.</summary>
    public static IEnumerable<string> Table(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        return rows.Select(row => string.Concat(row.Zip(widths, static (cell, width) => cell.PadRight(width))).TrimEnd());
    }
}
