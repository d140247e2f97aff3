using System.Text;
using System.Text.RegularExpressions;

namespace Composable;

/// <summary>
/// Rewrites Weka's ARFF as CSV, line for line, so that the table reader does the rest and its messages name the right lines.
/// Bytes are held as Latin-1 letters, which keeps them as they are in any encoding.
/// </summary>
internal sealed partial class ArffFile(TextSource text)
{
    private const string Quoted = @"'(?:[^'\\]|\\.)*'|""(?:[^""\\]|\\.)*""";

    private readonly List<Field> _fields = [];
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
        using var stream = new BlockStream(Enumerable.Range(0, text.Chunks).Select(Rewrite));
        var table = TextSource.Open(stream, text.Name, options with { Encoding = null });
        if (!_isInData)
        {
            table.Dispose();
            throw new DataFormatException(text.Name, null, "it starts as ARFF does, but has no line @data.");
        }

        var nominal = _fields.Where(static field => field.IsText)
            .Select(static field => Levels.Decode(Encoding.Latin1.GetBytes(field.Name)));
        var declared = options with { IsArff = true, Separator = ',', HasHeader = true, SkipLines = 0, DecimalMark = '.' };
        return (table, declared with { Text = [.. options.Text, .. nominal] });
    }

    private static string Unquote(string value) =>
        value is ['\'', .., '\''] or ['"', .., '"']
            ? Escape().Replace(value[1..^1], static found => found.Value[1] is 'n' or 'r' or 't' ? " " : found.Value[1..])
            : value;

    private static string CsvCell(string value) =>
        value.AsSpan().ContainsAny(',', '"') ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : value;

    private static string DataCell(string value) => value == "?" ? "" : CsvCell(Unquote(value));

    /// <summary>The values between commas, up to a comment, with their quotes.</summary>
    private static List<string> Split(string line)
    {
        List<string> values = [];
        for (int at = 0; ; at++)
        {
            var value = Value().Match(line, at);
            values.Add(value.Value.Trim(' ', '\t'));
            at += value.Length;
            if (at == line.Length || line[at] == '%')
                return values;
        }
    }

    [GeneratedRegex($@"\G(?:[ \t]*(?:[0-9]+[ \t]+)?(?:{Quoted}))?[^,%]*")]
    private static partial Regex Value();

    [GeneratedRegex($@"{Quoted}|[^ \t]+")]
    private static partial Regex Word();

    [GeneratedRegex(
        $@"^@attribute[ \t]+(?<name>{Quoted}|[^ \t{{]+)[ \t]*(?:\{{(?<values>.*)\}}|(?<type>numeric|real|integer|string|date)\b)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    /// <summary>KEEL's files list their inputs and outputs too, and have the output last.</summary>
    [GeneratedRegex(@"^@(relation|inputs?|outputs?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Remark();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();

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

    /// <summary>The line @data becomes the header, and those above it become empty.</summary>
    private string Declare(string line)
    {
        if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
        {
            _isInData = true;
            return _fields.Count > 0
                ? string.Join(',', _fields.Select(static field => CsvCell(field.Name)))
                : throw Fault("no @attribute comes before @data.");
        }

        if (Declaration().Match(line) is { Success: true, Groups: var parts })
        {
            bool isNominal = parts["values"].Success;
            bool isText = isNominal || parts["type"].Value.ToUpperInvariant() is "STRING" or "DATE";
            _fields.Add(new(Unquote(parts["name"].Value).Trim(' '), isText, isNominal ? DataCell(Split(parts["values"].Value)[0]) : "0"));
        }
        else if (!Remark().IsMatch(line))
        {
            throw Fault($"{NumberText.Quote(line)} is no @attribute with a name and one of the types numeric, string, date or {{a, b}}.");
        }

        return "";
    }

    private string Row(string line)
    {
        if (line[0] == '{')
            return SparseRow(line);

        var values = Split(line);
        if (values is [var only] && _fields.Count > 1)
            values = [.. Word().Matches(only).Select(static word => word.Value)];
        if (values.Count == _fields.Count + 1 && values[^1] is ['{', .., '}'] weight)
            throw Fault($"it ends with the row weight {NumberText.Quote(weight)}. Give the weights an attribute of their own.");
        if (values.Count == _fields.Count + 1 && values[^1].Length == 0)
            values.RemoveAt(_fields.Count);

        return values.Count == _fields.Count
            ? string.Join(',', values.Select(DataCell))
            : throw Fault($"it has {values.Count} values, and {_fields.Count} attributes are declared.");
    }

    /// <summary>A row such as {0 1.5, 3 yes}. A number that it leaves out is 0, and a nominal value the first that was declared.</summary>
    private string SparseRow(string line)
    {
        if (line[^1] != '}')
            throw Fault("a sparse row has to end with }.");

        string[] cells = [.. _fields.Select(static field => field.Omitted)];
        foreach (string entry in Split(line[1..^1]).Where(static entry => entry.Length > 0))
        {
            string[] parts = entry.Split([' ', '\t'], 2);
            if (parts is not [var place, var value] || !uint.TryParse(place, out uint index) || index >= cells.Length || value.EndsWith('}'))
                throw Fault($"{NumberText.Quote(entry)} is not an index from 0 to {cells.Length - 1} with a value.");

            cells[index] = DataCell(value.Trim(' ', '\t'));
        }

        return string.Join(',', cells);
    }

    private DataFormatException Fault(string reason) => new(text.Name, _line, reason);

    private sealed record Field(string Name, bool IsText, string Omitted);
}
