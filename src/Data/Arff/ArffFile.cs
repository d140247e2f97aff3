using System.Text;
using System.Text.RegularExpressions;

namespace Composable;

/// <summary>
/// Rewrites Weka's ARFF as CSV, line for line, so that the table reader does the rest and its messages name the right lines.
/// Bytes are held as Latin-1 letters, which keeps them as they are in any encoding.
/// </summary>
internal sealed partial class ArffFile(TextSource text)
{
    /// <summary>The column that the rows' weights become. Its braces keep it apart from the attributes' names.</summary>
    private const string WeightName = "{weight}";

    private readonly List<Field> _fields = [];
    private bool _hasWeights;
    private bool _isInData;
    private long _line;

    /// <summary>Whether the first line that is no comment declares a relation.</summary>
    public static bool Matches(TextSource text)
    {
        if (text.Chunks == 0)
            return false;

        using var lines = text.Read(0);
        while (lines.TryNextLine(out var line))
        {
            line = line[Ascii.Trim(line)];
            if (line is not ([] or [(byte)'%', ..]))
                return Ascii.EqualsIgnoreCase(Tokens.Take(ref line), "@relation"u8);
        }

        return false;
    }

    /// <summary>The same rows as CSV, and the options that read them as they were declared.</summary>
    public (TextSource Table, ReadOptions Options) ToTable(ReadOptions options)
    {
        _hasWeights = Enumerable.Range(0, text.Chunks).Any(HasWeights);
        if (_hasWeights && options.Weight is not null)
        {
            string flag = options.Hint("--weight", nameof(options.Weight));
            throw new ArgumentException($"The rows of {text.Name} have their weights in braces, so {flag} does not apply.");
        }

        using var stream = new BlockStream(Enumerable.Range(0, text.Chunks).Select(Rewrite));
        var table = TextSource.Open(stream, text.Name, options with { Encoding = null });
        if (!_isInData)
        {
            table.Dispose();
            throw new DataFormatException(text.Name, null, "it starts as ARFF does, but has no line @data.");
        }

        var nominal = _fields.Where(static field => field.IsText).Select(static field => Decode(field.Name));
        var declared = options with { IsArff = true, Separator = ',', HasHeader = true, SkipLines = 0, DecimalMark = '.' };
        declared = _hasWeights ? declared with { Weight = WeightName, HasAddedWeights = true } : declared;
        return (table, declared with { Text = [.. options.Text, .. nominal] });
    }

    private static string Decode(string bytes) => Levels.Decode(Encoding.Latin1.GetBytes(bytes));

    private static string Quote(string bytes) => NumberText.Quote(Decode(bytes));

    private static string CsvCell(string value) =>
        value.AsSpan().ContainsAny(',', '"') ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : value;

    /// <summary>Takes a weight such as {3} off the end of a row, dense or sparse.</summary>
    private static string? TakeWeight(List<ArffToken> row)
    {
        if (row is not [_, .., { Mark: ArffMark.Open }, { IsValue: true } weight, { Mark: ArffMark.Close }])
            return null;

        row.RemoveRange(row.Count - 3, 3);
        return weight.Text;
    }

    /// <summary>KEEL's files give a range after the type, as in real[0, 1].</summary>
    [GeneratedRegex(@"^(numeric|real|integer|(?<text>string|date))\b", RegexOptions.IgnoreCase)]
    private static partial Regex PlainType();

    /// <summary>KEEL's files list their inputs and outputs too, and have the output last.</summary>
    [GeneratedRegex(@"^@(relation|inputs?|outputs?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Remark();

    /// <summary>The header needs to know this before any row is rewritten.</summary>
    private bool HasWeights(int chunk)
    {
        using var lines = text.Read(chunk);
        while (lines.TryNextLine(out var bytes))
        {
            var line = bytes[Ascii.Trim(bytes)];
            bool mayHave = line.LastIndexOf((byte)'{') > 0 && line[0] != '@';
            if (mayHave && ArffLine.Cut(Encoding.Latin1.GetString(line)) is { } row && TakeWeight(row) is not null)
                return true;
        }

        return false;
    }

    private byte[] Rewrite(int chunk)
    {
        using var lines = text.Read(chunk);
        var table = new StringBuilder();
        while (lines.TryNextLine(out var bytes))
        {
            _line++;
            string line = Encoding.Latin1.GetString(bytes[Ascii.Trim(bytes)]);
            table.Append(line is "" or "\u001A" or ['%', ..] ? "" : _isInData ? Row(line) : Declare(line)).Append('\n');
        }

        return Encoding.Latin1.GetBytes(table.ToString());
    }

    private List<ArffToken> Cut(string line) => ArffLine.Cut(line) ?? throw Fault("a quote is opened and never closed.");

    /// <summary>The line @data becomes the header, and those above it become empty.</summary>
    private string Declare(string line)
    {
        if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
        {
            _isInData = true;
            string[] names = [.. _fields.Select(static field => CsvCell(field.Name)), .. _hasWeights ? (string[])[WeightName] : []];
            return _fields.Count > 0 ? string.Join(',', names) : throw Fault("no @attribute comes before @data.");
        }

        if (!Remark().IsMatch(line))
        {
            _fields.Add(Attribute(Cut(line))
                ?? throw Fault($"{Quote(line)} is no @attribute with a name and one of the types numeric, string, date or {{a, b}}."));
        }

        return "";
    }

    private static Field? Attribute(List<ArffToken> tokens)
    {
        if (tokens is not [var keyword, { IsValue: true } own, var type, ..] || !Ascii.EqualsIgnoreCase(keyword.Text, "@attribute"))
            return null;

        string name = own.Text.Trim(' ');
        if (type.Mark != ArffMark.Open)
            return PlainType().Match(type.Text) is { Success: true } known ? new(name, known.Groups["text"].Success, "0", null) : null;

        int end = tokens.FindIndex(static token => token.Mark == ArffMark.Close);
        if (end < 0)
            return null;

        var list = tokens[3..end];
        var values = ArffLine.WithoutCommas(list);
        string omitted = CsvCell(values.FirstOrDefault().Text ?? "");
        if (values.Count < list.Count)
            values.AddRange(ArffLine.BetweenCommas(list));

        return new(name, IsText: true, omitted, [.. values.Select(static value => value.Text)]);
    }

    private string Row(string line)
    {
        var tokens = Cut(line);
        string? weight = TakeWeight(tokens);
        if (weight is not null && NumberText.Parse(weight) is not (>= 0 and < double.PositiveInfinity))
            throw Fault($"its weight {Quote(weight)} is not a number from 0 up.");

        string cells = string.Join(',', line[0] == '{' ? SparseCells(ArffLine.WithoutCommas(tokens)) : DenseCells(tokens));
        return _hasWeights ? $"{cells},{weight ?? "1"}" : cells;
    }

    private IEnumerable<string> DenseCells(List<ArffToken> tokens)
    {
        if (tokens.Exists(static token => token.Mark is ArffMark.Open or ArffMark.Close))
            throw Fault("braces may hold only a row's weight, at its end. A value with a brace needs quotes.");

        var values = ArffLine.WithoutCommas(tokens);
        if (values.Count == _fields.Count)
            return values.Select(DataCell);

        var phrases = ArffLine.BetweenCommas(tokens);
        if (phrases.Count == _fields.Count + 1 && phrases[^1].Text.Length == 0)
            phrases.RemoveAt(_fields.Count);

        bool AreWordsText() => phrases.Zip(_fields).All(static pair => pair.Second.IsText || !pair.First.Text.Contains(' '));
        return phrases.Count == _fields.Count && AreWordsText()
            ? phrases.Select(DataCell)
            : throw Fault($"it has {values.Count} values, and {_fields.Count} attributes are declared.");
    }

    /// <summary>A row such as {0 1.5, 3 yes}. A number that it leaves out is 0, and a nominal value the first that was declared.</summary>
    private IEnumerable<string> SparseCells(List<ArffToken> tokens)
    {
        if (tokens[^1].Mark != ArffMark.Close)
            throw Fault("a sparse row has to end with }.");

        string?[] cells = new string?[_fields.Count];
        foreach (var entry in tokens[1..^1].Chunk(2))
        {
            if (entry is not [var place, { IsValue: true } value] || !uint.TryParse(place.Text, out uint index) || index >= cells.Length)
            {
                string words = string.Join(' ', entry.Select(static token => token.Text));
                throw Fault($"{Quote(words)} is not an index from 0 to {cells.Length - 1} with a value.");
            }

            cells[index] = cells[index] is null ? DataCell(value, (int)index) : throw Fault($"it has the index {index} twice.");
        }

        return cells.Zip(_fields, static (cell, field) => cell ?? field.Omitted);
    }

    private string DataCell(ArffToken value, int index)
    {
        if (value.IsGap)
            return "";

        var field = _fields[index];
        return field.Values?.Contains(value.Text) == false
            ? throw Fault($"{Quote(value.Text)} is not among the values that the attribute {Quote(field.Name)} declares.")
            : CsvCell(value.Text);
    }

    private DataFormatException Fault(string reason) => new(text.Name, _line, reason);

    /// <param name="Name">The attribute's name.</param>
    /// <param name="IsText">Whether it is nominal, a string or a date.</param>
    /// <param name="Omitted">Its cell in a sparse row that leaves it out.</param>
    /// <param name="Values">What it may hold, if it is nominal.</param>
    private sealed record Field(string Name, bool IsText, string Omitted, HashSet<string>? Values);
}
