namespace Composable;

/// <summary>Finds a table's marks: from the options, else from numbers with only one reading, else from the model's own table.</summary>
internal static class NumberStyleGuess
{
    public static NumberStyle Choose(
        TablePlan plan, ColumnProfile[] profiles, byte separator, ReadOptions options, DataLayout? trained, TablePieces pieces)
    {
        SourceColumn[] columns = [.. plan.Used.Where(static column => column.Levels is null)];
        ColumnProfile[] numeric = Array.ConvertAll(columns, column => profiles[column.Position]);
        char? given = options.DecimalMark
            ?? (options.ThousandsMark is '.' or ',' ? NumberStyle.OtherMark(options.ThousandsMark.Value) : null);
        if (given is not null && given == options.ThousandsMark)
            throw new ArgumentException("The decimal mark and the thousands mark have to differ.");

        long points = numeric.Sum(static column => (long)column.Points), commas = numeric.Sum(static column => (long)column.Commas);
        char? shown = points + commas == 0 ? null : commas > points ? ',' : '.';
        DoubtfulNumber[] doubtful = [.. numeric.Select(static column => column.Doubtful).OfType<DoubtfulNumber>()];
        bool areMarksKnown = doubtful.All(number => number.Mark == trained?.DecimalMark || number.Mark == trained?.ThousandsMark);
        char? remembered = areMarksKnown ? trained?.DecimalMark : null;
        if ((given ?? shown ?? remembered) is { } mark)
        {
            char other = NumberStyle.OtherMark(mark);
            bool isGrouped = trained?.ThousandsMark == other || numeric.Any(column => column.ThousandsMark == other);
            return new((byte)mark, IsKnown: true, options.ThousandsMark ?? (isGrouped ? other : null));
        }

        // Semicolons part the cells where the comma is the decimal mark.
        char usual = separator == ';' ? ',' : '.';
        if (doubtful.FirstOrDefault(number => number.Mark != usual || number.IsEuros || trained?.DecimalMark is not null) is { } unclear)
            throw Refusal(unclear, options, pieces);

        // Even the usual mark is in doubt where 1.200 stands beside 950, or in a column whose mean was in the thousands.
        foreach (var (column, profile) in columns.Zip(numeric))
        {
            if (profile.Doubtful is { } number && (trained is null ? profile.HasHundreds : Math.Abs(column.Mean) >= 1000))
                throw Refusal(number, options, pieces);
        }

        return new(doubtful.Length > 0 ? (byte)usual : (byte)'.', IsKnown: doubtful.Length > 0, options.ThousandsMark);
    }

    private static DataFormatException Refusal(DoubtfulNumber number, ReadOptions options, TablePieces pieces)
    {
        string mark = number.Mark.ToString();
        string reason = $"in {NumberText.Quote(number.Text)} the mark may stand for decimals or for thousands, and no other number tells. "
            + $"Say which with {options.Hint($"--decimal {mark}", nameof(options.DecimalMark))} "
            + $"or {options.Hint($"--thousands {mark}", nameof(options.ThousandsMark))}.";
        return pieces.Fault(number.Piece, number.Line, new RowFault(reason, ["--thousands", mark], ["--decimal", mark]));
    }
}
