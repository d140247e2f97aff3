namespace Composable;

/// <summary>A pass that parses a table without storing it, for its levels, means and exact counts.</summary>
internal sealed class TableSurvey(RowGrammar grammar)
{
    private readonly Levels?[] _levels = grammar.IsForModel
        ? grammar.Levels
        : [.. grammar.Levels.Select(static levels => levels is null ? null : new Levels(ignoresCase: true))];
    private readonly double[] _sums = new double[grammar.FeatureSlots];
    private readonly long[] _numbers = new long[grammar.FeatureSlots];
    private readonly List<TextCounts> _counts = [];

    public TextCounts[] Before => TextCounts.Accumulate(_counts);

    public long Dropped { get; private set; }

    public List<long> DroppedRows { get; } = [];

    public long Filled { get; private set; }

    public bool MergesSpellings => _levels.Any(static levels => levels?.HasMerged == true);

    /// <summary>For each slot, the cells with a text that a model has no level for.</summary>
    public long[] Unseen { get; } = new long[grammar.Slots.Length];

    public static TableSurvey Take(RowGrammar grammar, TablePieces pieces, string name, ReadOptions options)
    {
        var all = new TableSurvey(grammar);
        foreach (var part in Chunked.Select(pieces.Count, piece => new TableSurvey(grammar).Visit(pieces, piece)))
        {
            all.Include(part);
            if (Array.FindIndex(all._levels, static levels => levels?.Count > Limits.Levels) is >= 0 and var slot)
            {
                string place = grammar.Place(grammar.Slots[slot].Position);
                string ignore = options.Hint("--ignore", nameof(options.Ignore), grammar.Slots[slot].Name);
                throw new DataFormatException(
                    name, null, $"{place} has over {Limits.Levels} different texts, which is the limit. Use {ignore}.");
            }
        }

        return all;
    }

    /// <summary>The plan with the levels and means that were found.</summary>
    public TablePlan Complete(TablePlan plan) => plan with
    {
        Features = [.. plan.Features.Select((column, slot) => column with
        {
            Levels = _levels[slot]?.Sorted(),
            IgnoresCase = _levels[slot]?.HasTruthWords == true,
            Mean = _sums[slot] / _numbers[slot] is var mean && double.IsFinite(mean) ? mean : 0,
        })],
        Label = plan.Label! with { Levels = _levels[grammar.LabelSlot]?.Sorted(), IgnoresCase = true },
    };

    private TableSurvey Visit(TablePieces pieces, int piece)
    {
        using var chunk = pieces.Read(piece, out var records);
        var parser = new RowParser(grammar, double.MaxValue) { Levels = _levels };
        long rows = 0, entries = 0;
        while (records.TryNext(out var record))
        {
            if (parser.Parse(record, records.SpansLines) is { } fault)
                throw pieces.Fault(piece, records.Line, fault);

            if (parser.IsDropped)
            {
                if (grammar.IsForModel)
                    DroppedRows.Add(pieces.Before[piece].Rows + rows + Dropped);

                Dropped++;
                continue;
            }

            (rows, entries, Filled) = (rows + 1, entries + Add(parser), Filled + parser.Gaps);
        }

        _counts.Add(new TextCounts(records.Lines, rows, entries));
        return this;
    }

    /// <summary>Returns how many entries the row will have.</summary>
    private int Add(RowParser row)
    {
        foreach (var (slot, text) in row.Strangers)
        {
            if (grammar.IsForModel)
                Unseen[slot]++;
            else
                _levels[slot]!.Add(text);
        }

        int entries = 0;
        for (int slot = 0; slot < _sums.Length; slot++)
        {
            double value = row.Values[slot];
            entries += (_levels[slot] is null ? value != 0 : value >= 0 || !grammar.IsForModel) ? 1 : 0;
            if (_levels[slot] is null && !double.IsNaN(value))
                (_sums[slot], _numbers[slot]) = (_sums[slot] + value, _numbers[slot] + 1);
        }

        return entries;
    }

    private void Include(TableSurvey part)
    {
        _counts.AddRange(part._counts);
        DroppedRows.AddRange(part.DroppedRows);
        (Dropped, Filled) = (Dropped + part.Dropped, Filled + part.Filled);
        for (int slot = 0; slot < _levels.Length; slot++)
        {
            Unseen[slot] += part.Unseen[slot];
            if (slot < _sums.Length)
                (_sums[slot], _numbers[slot]) = (_sums[slot] + part._sums[slot], _numbers[slot] + part._numbers[slot]);

            if (!grammar.IsForModel)
                _levels[slot]?.Add(part._levels[slot]!);
        }
    }
}
