namespace Composable;

/// <summary>Recognises the first column in which R and pandas write their rows' names or numbers, under no name of its own.</summary>
internal static class RowNames
{
    /// <summary>R's header has no cell above the names. This gives it an empty one, so that it is as wide as the rows.</summary>
    public static void CompleteHeader(List<HeadRecord> records, int width)
    {
        int index = records.FindIndex(record => record.Cells.Length == width) - 1;
        if (index < 0 || width < 3)
            return;

        var header = records[index];
        if (header.Cells.Length != width - 1 || header.Kinds.Any(static kind => kind != CellKind.Text))
            return;

        // Bare numbers that merely differ are as likely to be data under a header that lacks a name.
        var rows = records[(index + 1)..].FindAll(row => !row.Repeats(header));
        bool areMarked = rows.All(static row => row.Text is [(byte)'"', ..] || row.Kind(0) == CellKind.Text)
            || Steps(rows) == rows.Count - 1;
        if (areMarked && rows[0].Kinds.Contains(CellKind.Number) && rows.All(row => row.Cells.Length == width) && AreIn(rows))
            records[index] = header.WithCells([[], .. header.Cells]);
    }

    /// <summary>Whether the first cells are whole numbers or texts that all differ, or mostly count up, as in joined tables.</summary>
    public static bool AreIn(List<HeadRecord> rows)
    {
        bool areNames = rows.All(static row => row.Kind(0) == CellKind.Text || double.IsInteger(row.Number(0)));
        bool allDiffer = rows.DistinctBy(static row => Levels.Decode(row.Cells[0])).Count() == rows.Count;
        return rows.Count > 0 && areNames && (allDiffer || 3 * Steps(rows) >= 2 * rows.Count);
    }

    private static int Steps(List<HeadRecord> rows) =>
        rows.Zip(rows.Skip(1)).Count(static pair => pair.Second.Number(0) == pair.First.Number(0) + 1);
}
