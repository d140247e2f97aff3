namespace Composable;

/// <summary>Turns the ways in which programs dress a header into a plain first record.</summary>
internal static class HeaderForms
{
    /// <summary>Makes a line of dashes below the first record a part of it, if that has only names.</summary>
    public static void TakeRule(List<HeadRecord> records)
    {
        if (records is not [var header, { IsRule: true } rule, _, ..] || header.Kinds.Contains(CellKind.Number))
            return;

        records[0] = header with { LinesThrough = rule.LinesThrough, BytesThrough = rule.BytesThrough };
        records.RemoveAt(1);
    }

    /// <summary>NumPy writes "# x y z" above columns of numbers. The last comment is a header if it has a word for each.</summary>
    public static void Uncomment(List<HeadRecord> records, int width)
    {
        int first = records.FindIndex(static record => record.Text is not [(byte)'#', ..]);
        if (first < 1 || records[first].Kinds.Any(static kind => kind == CellKind.Text))
            return;

        var comment = records[first - 1];
        bool hasNames = comment.Cells.Length == width + 1 && comment.Kinds.All(static kind => kind == CellKind.Text);
        if (hasNames && comment.Cells[0] is [(byte)'#'])
            records[first - 1] = comment.WithCells(comment.Cells[1..]);
    }
}
