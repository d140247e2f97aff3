using System.Text;

namespace Composable;

/// <summary>A column of texts, each of whose values is a feature or a class. They are ordered and matched as in a table.</summary>
/// <param name="source">The column, with its levels if it is a model's.</param>
/// <param name="type">The type that its cells have in the view.</param>
/// <param name="cell">Gives the text in the cursor's row.</param>
internal sealed class TextStore(SourceColumn source, DataViewType type, Func<ReadOnlyMemory<char>> cell) : ScalarStore(source)
{
    /// <summary>The distinct texts, numbered as they came.</summary>
    private readonly Dictionary<string, int> _arrivals = new(StringComparer.Ordinal);
    private readonly List<int> _rows = [];
    private ReadOnlyMemory<char> _fetched;

    /// <summary>For each distinct text its level, or −1 if a model has none for it.</summary>
    private int[] _codes = [];

    /// <summary>Whether a truth word was spelt in several ways, which became one level.</summary>
    public bool HasMerged { get; private set; }

    /// <summary>The texts that the model has no level for.</summary>
    public IEnumerable<string> Unseen =>
        _arrivals.Where(pair => pair.Key.Length > 0 && _codes[pair.Value] < 0).Select(static pair => pair.Key);

    /// <summary>A word such as NA among texts that are otherwise numbers, as a loader leaves them that does not know the word.</summary>
    public string? WordAmongNumbers
    {
        get
        {
            var byKind = _arrivals.Keys.ToLookup(static text => Cell.Classify(Encoding.UTF8.GetBytes(text.Trim())));
            bool areNumbers = byKind.Contains(CellKind.Number) && !byKind.Contains(CellKind.Text);
            return areNumbers ? byKind[CellKind.Placeholder].FirstOrDefault() : null;
        }
    }

    public override int Width => Source.Levels!.Count;

    /// <summary>A class that the model does not have gets the code after its last, which no prediction matches.</summary>
    public override double this[int row] =>
        _rows[row] == _arrivals.GetValueOrDefault("", -1) ? double.NaN : _codes[_rows[row]] is >= 0 and var code ? code : Width;

    public override CellState Fetch()
    {
        _fetched = cell();
        return _fetched.IsEmpty ? CellState.Gap : CellState.Valid;
    }

    public override void Keep()
    {
        if (!_arrivals.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(_fetched.Span, out int arrival))
        {
            arrival = _arrivals.Count;
            _arrivals.Add(_fetched.ToString(), arrival);
        }

        _rows.Add(arrival);
    }

    public override void Complete()
    {
        if (Source.Levels is null)
            FindLevels();

        // A truth value has no spelling of its own, so it matches any that a file had.
        var levels = new Levels(Source.Levels, Source.IgnoresCase || type is BooleanDataViewType);
        var numbers = type is NumberDataViewType ? LevelsByNumber() : [];
        int Find(string text) => levels.Find(Encoding.UTF8.GetBytes(text));

        // A file's levels have lost the spaces around them, and may spell the number 7 as 07 or 7.0.
        int CodeOf(string text) => Find(text) is >= 0 and var exact ? exact
            : NumberText.Parse(text) is { } number && numbers.TryGetValue(number, out int same) ? same
            : Find(text.Trim());
        _codes = [.. _arrivals.Keys.Select(CodeOf)];
    }

    public override void Gather(int row, int first, List<int> indices, List<double> values)
    {
        if (_codes[_rows[row]] is not (>= 0 and var code))
            return;

        indices.Add(first + code);
        values.Add(1);
    }

    private void FindLevels()
    {
        var found = new Levels(ignoresCase: true);
        foreach (string text in _arrivals.Keys)
            found.Add(text);

        HasMerged = found.HasMerged;
        Source = Source with { Levels = found.Sorted(), IgnoresCase = found.HasTruthWords };
    }

    private Dictionary<double, int> LevelsByNumber()
    {
        Dictionary<double, int> codes = [];
        foreach (var (code, level) in Source.Levels!.Index())
        {
            if (NumberText.Parse(level) is { } number)
                codes.TryAdd(number, code);
        }

        return codes;
    }
}
