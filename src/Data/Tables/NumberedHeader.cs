namespace Composable;

/// <summary>Recognises a header that names its columns 0, 1, 2, … or by years.</summary>
internal static class NumberedHeader
{
    /// <summary>So many numbers in a row hardly ever count up by chance.</summary>
    private const int SureLength = 4;

    /// <summary>Whether a record has several numbers, and each is one more than the one before.</summary>
    public static bool CountsUp(HeadRecord record)
    {
        double[] values = [.. NumberColumns(record).Select(record.Number)];
        return values.Length >= 2 && double.IsInteger(values[0])
            && values.Zip(values.Skip(1)).All(static pair => pair.Second == pair.First + 1);
    }

    /// <summary>Whether a record counts up above rows that do not.</summary>
    public static bool Heads(HeadRecord record, List<HeadRecord> body)
    {
        // Among rows that all have fractions, the same whole numbers again are the header of a file that was joined on.
        if (body.TrueForAll(row => row.HasFraction || row.Repeats(record)))
            body = body.FindAll(row => !row.Repeats(record));

        int[] columns = NumberColumns(record);
        if (body.Count == 0 || !CountsUp(record) || columns.Any(column => StartsProgression(record, body, column)))
            return false;

        double first = record.Number(columns[0]);
        bool isYear = first is >= 1800 and <= 2200;
        bool isOutOfPlace = columns.Any(column => IsOutOfPlace(record.Number(column), body, column));

        // A row of data with few numbers often counts up, so more is asked of it. Texts in it may be no values of their columns.
        bool hasOwnTexts = Enumerable.Range(0, record.Cells.Length).All(column =>
            record.Kind(column) != CellKind.Text || !body.Any(row => row.Cells[column].AsSpan().SequenceEqual(record.Cells[column])));
        bool isLikely = columns.Length switch
        {
            2 => isOutOfPlace && (isYear || (first == 0 && record.Filled == 2 && body.Count > 1)),
            < SureLength => isYear || first == 0 || (first == 1 && isOutOfPlace),
            _ => true,
        };
        int alike = body.Count(row => CountsUp(row) && NumberColumns(row).Length == columns.Length);
        return isLikely && hasOwnTexts && (alike == 0 || (isOutOfPlace && 10 * alike < body.Count));
    }

    private static int[] NumberColumns(HeadRecord record) =>
        [.. Enumerable.Range(0, record.Cells.Length).Where(column => record.Kind(column) == CellKind.Number)];

    /// <summary>A column of row numbers or of times that goes on evenly from the record shows that it is a row.</summary>
    private static bool StartsProgression(HeadRecord record, List<HeadRecord> body, int column)
    {
        double start = record.Number(column), step = body[0].Number(column) - start;
        return body.Count > 1 && step != 0
            && body.Index().All(row => Math.Abs(row.Item.Number(column) - start - ((row.Index + 1) * step)) <= 1e-3 * Math.Abs(step));
    }

    /// <summary>Whether a whole number stands above fractions or texts, or far from the column's values.</summary>
    private static bool IsOutOfPlace(double value, List<HeadRecord> body, int column)
    {
        double[] whole = [.. body.Select(row => row.Number(column)).Where(double.IsInteger)];
        if (2 * whole.Length < body.Count)
            return true;

        double low = whole.Min(), high = whole.Max();
        return value < low - (high - low) - 1 || value > high + (high - low) || (value == 2 && high == 1);
    }
}
