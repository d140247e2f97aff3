namespace Composable;

/// <summary>
/// Reads CSV and its kin. A dense table of numbers is counted and then parsed. Any other is parsed twice, first for its levels and
/// counts.
/// </summary>
internal sealed class TableReader : RowReader
{
    private readonly TableHead _head;
    private readonly TablePieces _pieces;
    private readonly ColumnProfile[] _profiles;
    private readonly RowGrammar _grammar;
    private readonly TableSurvey? _survey;
    private readonly LinearModel? _model;
    private TablePlan _plan;
    private ValueKind _kind;

    public TableReader(TextSource text, ReadOptions options, LinearModel? model)
        : base([text], options, model)
    {
        _model = model;
        _head = new TableHead(text, options, model);
        _pieces = new TablePieces(text, _head, keepsEmptyRows: model is not null);
        CheckRows(Name, _pieces.Before[^1].Rows);
        _profiles = ColumnProfile.Take(_pieces, _head);
        _plan = model is null ? TablePlan.Choose(Name, _head, _profiles, options) : TablePlan.Match(Name, _head, _profiles, options, model);
        var style = NumberStyleGuess.Choose(_plan, _profiles, _head.Separator, options, model?.Layout, _pieces);
        _grammar = new RowGrammar(_head, _profiles, _plan, style, options, model);

        ColumnProfile[] numeric =
            [.. _plan.Features.Where(static column => column.Levels is null).Select(column => _profiles[column.Position])];
        _kind = numeric.Length == 0 ? ValueKind.Ones : numeric.All(static column => column.AreSingle) ? ValueKind.Single : ValueKind.Full;
        bool isDense = 3 * numeric.Sum(static column => (long)column.NonZeros) > numeric.Sum(static column => (long)column.Numbers);
        bool mayLackValues = _pieces.Oddities.EmptyRows > 0 || _grammar.Missing != MissingCells.Refuse;
        if (!isDense || options.Spills || mayLackValues || _grammar.Levels.Any(static levels => levels is not null))
        {
            _survey = TableSurvey.Take(_grammar, _pieces, Name, options);
            _plan = model is null ? _survey.Complete(_plan) : _plan;
            _grammar = new RowGrammar(_head, _profiles, _plan, _grammar.Style, options, model);
        }

        Before = _survey?.Before ?? [.. _pieces.Before.Select(before => before with { Entries = before.Rows * _plan.Features.Count })];
        if (_plan.FeatureCount > Limits.Columns)
        {
            throw new DataFormatException(
                Name, null, $"its text columns make {_plan.FeatureCount} features, and the limit is {Limits.Columns}.");
        }

        Columns = (int)_plan.FeatureCount;
        if (Before[^1].Rows == 0)
            throw new DataFormatException(Name, null, Describer.NoRowLeft(_grammar));
    }

    public override TextCounts[] Before { get; }

    public override int Columns { get; }

    public override DataLayout Layout => _model?.Layout ?? new()
    {
        FirstIndex = 1,
        Columns = _plan.Features,
        Label = _plan.Label,
        TableWidth = _head.Width,
        HasHeader = _head.HeaderLine is not null,
        FillsMissing = _grammar.Missing == MissingCells.Fill,
        MergesSpellings = _survey?.MergesSpellings == true,
        HasNumberedHeader = _head.IsHeaderNumbered,

        // What a reader would assume anyway is not kept.
        DecimalMark = HasOwnDecimalMark ? (char)_grammar.Style.DecimalMark : null,
        ThousandsMark = _grammar.Style.ThousandsMark is '.' or ',' ? _grammar.Style.ThousandsMark : null,
        Separator = _head.Separator == ' ' || SeparatorGuess.Usual.Contains(_head.Separator) ? null : (char)_head.Separator,
        CodePage = Options.Encoding is { CodePage: not Levels.WesternCodePage, WebName: not ['u', 't', 'f', ..] } own ? own.CodePage : null,
    };

    public override IReadOnlyList<long> DroppedRows => _survey?.DroppedRows ?? [];

    public override LabelAdvice? LabelAdvice => _model is null ? Describer.LabelAdvice() : null;

    private TableNotices Describer => new(_head, _plan, _profiles, Options);

    private bool HasOwnDecimalMark =>
        _grammar.Style is { DecimalMark: (byte)',' } or { ThousandsMark: '.' or ',' }
        || Options is { DecimalMark: not null, IsArff: false };

    public override (string[] Names, IEnumerable<string[]> Rows) Cells(string flag, IEnumerable<string> columns)
    {
        int[] positions = TablePlan.Find(Name, _head, Options, flag, columns);
        string[] names = [.. positions.Select(position => _head.Names[position])];
        return (names, Enumerable.Range(0, _pieces.Count).SelectMany(piece => Cells(piece, positions)));
    }

    public override Dataset<T> ReadAll<T>()
    {
        var rows = base.ReadAll<T>();
        bool hasNamedTotals = _pieces.Notes.Tallies.Any(static tally => tally is { Kind: NoteKind.Totals, IsSkipped: false });
        if (_model is null && _plan.Label!.Levels is null && !hasNamedTotals && SumRow.Ends<T>(rows.LabelArray))
            Options.Notice?.Invoke(SumRow.Notice);

        if (_survey is not null || _model is not null)
            return rows;

        // No survey has found the means, which a model needs to fill the gaps of another file.
        T[] shares = new T[rows.Rows], means = new T[Columns];
        Array.Fill(shares, (1.0 / rows.Rows).To<T>());
        rows.Features.MultiplyTransposed(shares, means);
        var withMeans = _plan.Features.Zip(means, static (column, mean) => column with { Mean = T.IsFinite(mean) ? mean.ToDouble() : 0 });
        _plan = _plan with { Features = [.. withMeans] };
        return Assemble(rows.LabelArray, rows.Features, rows.WeightArray);
    }

    public override Dataset<T> Read<T>(int first, int end)
    {
        using var threads = new ThreadLimit(Options.Threads);
        var total = Before[end] - Before[first];
        T[] labels = PinnedArray.Allocate<T>(total.Rows);
        T[]? weights = _plan.Weight is null ? null : new T[total.Rows];

        // Where the first rows suggested too narrow a storage, the pass is run once more.
        while (true)
        {
            var matrix = MatrixBuilder<T>.Create(labels.Length, Columns, total.Entries, _kind);
            _kind = Chunked.Select(end - first, piece => Fill(first + piece, Before[first], matrix, labels, weights)).Append(_kind).Max();
            if (_kind <= matrix.Holds)
                return Assemble(labels, matrix.Build(), weights);
        }
    }

    protected override IEnumerable<string> Notices() =>
    [
        Describer.Summary(Texts[0], Before[^1].Rows, _grammar, _survey),
        .. Describer.Assumptions(_pieces.Oddities),
        .. Describer.BareNumbers(_grammar),
        .. Describer.Notes(_pieces.Notes),
        .. _model is null
            ? Describer.Suspicions(Before[^1].Rows, _grammar.Style, PaddedCodes.Find(_profiles, _pieces, _head.Separator))
            : TableNotices.Unseen(_grammar, _survey),
    ];

    private List<string[]> Cells(int piece, int[] positions)
    {
        using var chunk = _pieces.Read(piece, out var records);
        List<string[]> rows = [];
        while (records.TryNext(out var record))
        {
            string[] row = [.. positions.Select(static _ => "")];
            var cells = new CsvCells(record, _head.Separator);
            for (int column = 0; cells.TryNext(out var cell); column++)
            {
                for (int place = 0; place < positions.Length; place++)
                    row[place] = positions[place] == column ? Levels.Decode(cell) : row[place];
            }

            rows.Add(row);
        }

        return rows;
    }

    /// <summary>Writes a piece's rows, and returns the storage that they need.</summary>
    private ValueKind Fill<T>(int piece, TextCounts origin, MatrixBuilder<T> matrix, T[] labels, T[]? weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var chunk = _pieces.Read(piece, out var records);
        var parser = new RowParser(_grammar, NumberText.Largest<T>());
        var (_, row, entry) = Before[piece] - origin;
        var (end, kind) = (Before[piece + 1] - origin, ValueKind.Ones);
        while (records.TryNext(out var record))
        {
            if (parser.Parse(record, records.SpansLines) is { } fault)
                throw _pieces.Fault(piece, records.Line, fault);
            if (parser.IsDropped)
                continue;
            if (row == end.Rows)
                throw Texts[0].Changed();

            var entries = parser.Values.AsSpan(0, _grammar.FeatureSlots);
            if (matrix.IsDense && _grammar.IsAllNumbers)
            {
                parser.FillGaps();
                matrix.Write((int)row, entries);
            }
            else
            {
                if ((entry += parser.Gather(out var indices, out entries)) > end.Entries)
                    throw Texts[0].Changed();

                matrix.Write((int)row, entry - indices.Length, indices, entries);
            }

            kind = matrix.Holds == ValueKind.Full ? kind : (ValueKind)Math.Max((int)kind, (int)Storage.Narrowest<double>(entries));
            double label = _grammar.LabelSlot < 0 ? double.NaN : parser.Values[_grammar.LabelSlot];
            labels[row] = (label < 0 && _plan.Label!.Levels is { } classes ? classes.Count : label).To<T>();
            if (label < 0 && _plan.Label!.Levels is not null)
                UnknownLabels?.Add(parser.Strangers.First(stranger => stranger.Slot == _grammar.LabelSlot).Text);

            weights?[row] = parser.Values[^1].To<T>();
            row++;
        }

        return row == end.Rows && (matrix.IsDense || entry == end.Entries) ? kind : throw Texts[0].Changed();
    }
}
