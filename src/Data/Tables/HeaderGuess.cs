namespace Composable;

/// <summary>Tells titles, a header and data apart among a table's first records. A row of data is never passed over on a guess.</summary>
internal sealed class HeaderGuess(List<HeadRecord> records, int width, ReadOptions options, LinearModel? model, TextSource text)
{
    /// <summary>The records above the table, and whether the next is a header.</summary>
    public (int Titles, bool HasHeader) Find()
    {
        int titles = 0;
        while (options.SkipLines is null && titles < records.Count - 1 && IsTitle(titles))
            titles++;

        return (titles, titles < records.Count && (options.HasHeader ?? IsHeader(titles) ?? throw Doubt(records[titles])));
    }

    private DataFormatException Doubt(HeadRecord record)
    {
        string reason = "it may be a header or a row with a mistake: it has both numbers and text above columns of numbers. "
            + $"Say which with {options.Hint("--header or --no-header", nameof(options.HasHeader))}.";
        return new(text.Name, text.LinesBefore + record.Line, reason) { Remedies = [["--header"], ["--no-header"]] };
    }

    private bool IsTitle(int index)
    {
        var record = records[index];
        bool isComment = record.Cells[0] is [(byte)'#', ..];
        bool isNarrow = record.Cells.Length < width;
        bool isSparse = width > 1 && 2 * record.Filled <= width;
        if (record.Kinds.FirstOrDefault(static kind => kind != CellKind.Empty) != CellKind.Text)
            return false;

        // A full header further down marks all that is above it as titles.
        bool IsFullHeader(int below) => records[below].Cells.Length == width
            && 2 * records[below].Filled > width
            && IsHeader(below, needsNumbers: record.Cells.Length == width) == true;
        bool hasHeaderBelow = options.HasHeader != false
            && (isComment || isSparse || record.Cells.Length != width)
            && Enumerable.Range(index + 1, Math.Min(20, records.Count - index - 2)).Any(IsFullHeader);

        bool StandsAboveNumbers() => width > 2 && !Recurs(index, 0) && Body(index).Any(static row => row.Kind(0) == CellKind.Number);
        bool isAlone = record.Filled == 1 && record.Kind(0) == CellKind.Text && (isNarrow || StandsAboveNumbers());
        return hasHeaderBelow || isAlone || (isComment && record.Cells.Length != width);
    }

    /// <summary>Null if the record could be either.</summary>
    private bool? IsHeader(int index, bool needsNumbers = false)
    {
        var record = records[index];
        var words = record.Cells.Where((_, column) => record.Kind(column) == CellKind.Text)
            .Select(static cell => Levels.Decode(cell))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool namesLabel = options.Label is not null && words.Contains(options.Label);
        bool namesMostFeatures = model?.Layout is { HasHeader: true } layout
            && 2 * layout.Columns.Count(column => words.Contains(column.Name)) > layout.Columns.Count;
        if (namesLabel || namesMostFeatures)
            return true;
        if (model?.Layout.Columns.Append(model.Layout.Label).Any(column => column?.Levels?.Any(words.Contains) == true) == true)
            return false;

        var body = Body(index);
        if (IsNumbered(record, body))
            return true;

        int CountBelow(int column, CellKind kind) => body.Count(row => row.Kind(column) == kind);
        bool IsNumeric(int column) => CountBelow(column, CellKind.Number) > CountBelow(column, CellKind.Text);
        int[] numeric = [.. Enumerable.Range(0, record.Cells.Length).Where(IsNumeric)];
        int texts = numeric.Count(column => record.Kind(column) == CellKind.Text);
        int numbers = numeric.Count(column => record.Kind(column) == CellKind.Number);
        if (texts + numbers == 0)
            return !needsNumbers && !record.Kinds.Contains(CellKind.Number) && HasOwnWords(record, index);

        // Columns are often named 0, 1, 2, … or by years.
        double ValueOf(int column) => NumberText.TryParse(record.Cells[column], out double value) ? value : double.NaN;
        double[] values = [.. numeric.Select(ValueOf).Where(double.IsFinite)];
        bool isCounting = numbers >= 2 && values.Length == numbers && double.IsInteger(values[0])
            && values.Zip(values.Skip(1)).All(static pair => pair.Second == pair.First + 1);
        if (texts > numbers || (texts > 0 && isCounting))
            return true;

        bool areIndicesOrYears = isCounting && numbers >= 4 && values[0] is 0 or 1 or > 1900;
        if (areIndicesOrYears && body.Any(static row => row.Cells.Any(static cell => cell.ContainsAny(".,"u8))))
            return true;

        bool isLikeBody = texts == 0 || numeric.All(column => record.Kind(column) != CellKind.Text || Recurs(index, column));
        return isLikeBody ? false : null;
    }

    /// <summary>A file to predict from follows its model: a first row that happens to count up is not lost to a guess.</summary>
    private bool IsNumbered(HeadRecord record, List<HeadRecord> body)
    {
        if (model is null)
            return record.Cells.Length == width && NumberedHeader.Heads(record, body);

        var names = record.Cells.Select(static cell => Levels.Decode(cell)).ToHashSet();
        bool isLikeModels = model.Layout.HasNumberedHeader || NumberedHeader.CountsUp(record);
        return model.Layout.HasHeader && isLikeModels && model.Layout.Columns.All(column => names.Contains(column.Name));
    }

    /// <summary>Whether no text of a record comes again in its column, other than in repeats of a header.</summary>
    private bool HasOwnWords(HeadRecord record, int index)
    {
        var others = records.Skip(index + 1).Where(row => !row.Repeats(record)).ToList();
        int[] columns = [.. Enumerable.Range(0, record.Cells.Length).Where(column => record.Kind(column) != CellKind.Empty)];
        string Text(HeadRecord row, int column) => column < row.Cells.Length ? Levels.Decode(row.Cells[column]) : "";
        if (columns.Any(column => others.Any(row => Text(row, column) == Text(record, column))))
            return false;

        // Where the columns' values always come together, a repeated record is one more such row.
        int kinds = others.DistinctBy(static row => Levels.Decode(row.Text)).Count();
        return others.Count == records.Count - index - 1
            || columns.All(column => others.DistinctBy(row => Text(row, column)).Count() < kinds);
    }

    private List<HeadRecord> Body(int index) => [.. records.Skip(index + 1).Where(record => record.Cells.Length == width)];

    private bool Recurs(int index, int column)
    {
        if (records[index].Kind(column) == CellKind.Empty)
            return false;

        byte[] cell = records[index].Cells[column];
        return records.Skip(index + 1).Any(record => column < record.Cells.Length && record.Cells[column].AsSpan().SequenceEqual(cell));
    }
}
