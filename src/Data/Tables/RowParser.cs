namespace Composable;

/// <summary>
/// Parses one record of a table into a value for each slot: a number, the code of a level, or NaN for a cell without a value.
/// </summary>
internal sealed class RowParser(RowGrammar grammar, double largest)
{
    private readonly int[] _indices = new int[grammar.FeatureSlots];
    private readonly double[] _entries = new double[grammar.FeatureSlots];

    public double[] Values { get; } = new double[grammar.Slots.Length];

    /// <summary>The row's texts that are not among their column's levels. Their values are −1.</summary>
    public List<(int Slot, string Text)> Strangers { get; } = [];

    /// <summary>The levels to look texts up in.</summary>
    public Levels?[] Levels { get; init; } = grammar.Levels;

    /// <summary>Whether the row is to be left out.</summary>
    public bool IsDropped { get; private set; }

    /// <summary>The row's cells of features that have no value.</summary>
    public int Gaps { get; private set; }

    /// <summary>Returns what is wrong with the record, or null.</summary>
    public RowFault? Parse(ReadOnlySpan<byte> record, bool spansLines)
    {
        (IsDropped, Gaps) = (false, 0);
        Strangers.Clear();
        if (spansLines && StrayQuote.SwallowedRows(record, grammar) is > 0 and var lines)
        {
            string rows = lines == 2 ? "next row" : $"next {lines - 1} rows";
            return new($"a quote opens a cell that swallows the {rows}. Remove the quote, or close it on this line.");
        }

        // A row of empty cells keeps its place among the predictions, even where it can get none.
        if (grammar.IsForModel && CsvRecords.IsBlank(record, grammar.Separator))
        {
            IsDropped = grammar.Missing != MissingCells.Fill || record.Count(grammar.Separator) + 1 < grammar.Runs.Length;
            if (IsDropped)
                return null;
        }

        return TakeCells(record) is { } fault ? OddRow.Explain(record, grammar, fault) : null;
    }

    /// <summary>Puts each column's mean where a number is missing.</summary>
    public void FillGaps()
    {
        for (int slot = 0; Gaps > 0 && slot < grammar.FeatureSlots; slot++)
            Values[slot] = double.IsNaN(Values[slot]) ? grammar.Slots[slot].Mean : Values[slot];
    }

    /// <summary>
    /// The features that are stored: numbers other than 0, and a 1 for each level. A filled number is stored even if it is 0.
    /// </summary>
    public int Gather(out Span<int> indices, out Span<double> entries)
    {
        int count = 0;
        for (int slot = 0, feature = 0; slot < _indices.Length; slot++)
        {
            double value = Values[slot];
            var levels = grammar.Levels[slot];
            double number = double.IsNaN(value) ? grammar.Slots[slot].Mean : value;
            _indices[count] = levels is null ? feature : feature + (int)value;
            _entries[count] = levels is null ? number : 1;
            count += (levels is null ? value != 0 : value >= 0) ? 1 : 0;
            feature += levels?.Count ?? 1;
        }

        indices = _indices.AsSpan(0, count);
        entries = _entries.AsSpan(0, count);
        return count;
    }

    private static int CountRest(ref CsvCells cells)
    {
        int count = 0;
        while (cells.TryNext(out _))
            count++;

        return count;
    }

    private RowFault? TakeCells(ReadOnlySpan<byte> record)
    {
        var cells = new CsvCells(record, grammar.Separator);
        RowFault? fault = null;
        int column = 0;
        for (int[] runs = grammar.Runs; ; column++)
        {
            if (column < runs.Length && runs[column] > 0)
                column += cells.TakeNumbers(Values.AsSpan(grammar.SlotOf[column], runs[column]), grammar.Style.DecimalMark, largest);
            if (!cells.TryNext(out var cell))
                break;
            if (cells.Fault is not null)
                return new($"in {grammar.Place(column)}, {cells.Fault}.");
            if (column < runs.Length)
                fault ??= Take(column, cell);
            else if (!cell.IsEmpty)
                return grammar.Ragged(column + 1 + CountRest(ref cells));
        }

        // A row of the wrong length explains any odd cell in it.
        if (column < grammar.Runs.Length)
            return grammar.Ragged(column);

        bool hasNegativeWeight = fault is null && grammar.WeightSlot >= 0 && Values[grammar.WeightSlot] < 0;
        return hasNegativeWeight ? new($"the weight in {grammar.Place(grammar.Slots[^1].Position)} is negative.") : fault;
    }

    private RowFault? Take(int column, ReadOnlySpan<byte> cell)
    {
        if (grammar.SlotOf[column] is not (>= 0 and var slot))
            return null;

        if (cell.Length > Limits.CellBytes)
            return grammar.TooLong(column);

        var (levels, source) = (Levels[slot], grammar.Slots[slot]);
        if (levels is null && grammar.Style.TryParse(cell, source.Unit, out Values[slot]))
            return Math.Abs(Values[slot]) <= largest ? null : grammar.NotANumber(column, cell);

        int code = levels?.Find(cell) ?? -1;
        bool isNoClass = code < 0 && slot == grammar.LabelSlot && grammar.LabelMayBeAbsent && Cell.IsAbsentLabel(cell);
        if (levels is null ? source.WordsAreGaps || Cell.IsPlaceholder(cell) : cell.IsEmpty || isNoClass)
        {
            Values[slot] = double.NaN;
            if (grammar.IsForModel && slot == grammar.LabelSlot)
                return null;
            if (grammar.Missing == MissingCells.Refuse)
                return grammar.Absent(column, cell);

            IsDropped |= grammar.Missing == MissingCells.Drop || slot >= grammar.FeatureSlots;
            Gaps++;
        }
        else if (levels is null)
        {
            return grammar.NotANumber(column, cell);
        }

        if (levels is not null && (Values[slot] = code) < 0)
            Strangers.Add((slot, Composable.Levels.Decode(cell)));

        return null;
    }
}
