using System.CommandLine;
using System.Text;

namespace Composable.Cli;

/// <summary>The flags of every command that reads a data file.</summary>
internal sealed class ReadFlags
{
    private readonly Option<string?> _label = Flags.Column(
        "--label", "The column of labels, by name or by position from 1. [default: the one named label, target or class, else the last]");
    private readonly Option<string?> _weight = Flags.Column("--weight", "The column of row weights.");
    private readonly Option<string[]> _ignore = Flags.Columns("--ignore", "Columns to leave out.");
    private readonly Option<string[]> _text = Flags.Columns("--text", "Columns to take as text, with a feature for each value.");
    private readonly Option<string[]> _numbers = Flags.Columns("--numbers", "Columns to take as numbers, with any other cell as a gap.");
    private readonly Option<string?> _missing =
        Flags.OptionalChoice("--missing", "What to do about empty cells", ["refuse", "drop", "fill"]);
    private readonly Option<string?> _format =
        Flags.OptionalChoice("--format", "The file's format, if its content misleads", ["libsvm", "csv"]);
    private readonly Option<string?> _encoding =
        new("--encoding") { Description = "The text's encoding, such as utf-16 or shift_jis.", HelpName = "NAME" };
    private readonly Option<char?> _separator = Flags.Letter("--separator", "The character between cells, or tab or space.");
    private readonly Option<char?> _decimal = Flags.Letter("--decimal", "The decimal mark: . or ,");
    private readonly Option<char?> _thousands = Flags.Letter("--thousands", "The mark between groups of digits: . or , or ' or space.");
    private readonly Option<bool> _header = Flags.Switch("--header", "The first row names the columns.");
    private readonly Option<bool> _noHeader = Flags.Switch("--no-header", "The first row is data.");
    private readonly Option<int?> _skipLines = Flags.Count("--skip-lines", "The lines above the table.", least: 0);
    private readonly Option<bool> _skipNotes = Flags.Switch("--skip-notes", "Pass over comments, titles, units and totals among the rows.");

    public IEnumerable<Option> All =>
    [
        _label, _weight, _ignore, _text, _numbers, _missing, _format, _encoding, _separator, _decimal, _thousands,
        _header, _noHeader, _skipLines, _skipNotes,
    ];

    public ReadOptions Read(ParseResult parsed, Terminal terminal, int? threads)
    {
        Flags.Exclude(parsed, _header, _noHeader);
        return new()
        {
            Label = parsed.GetValue(_label),
            Weight = parsed.GetValue(_weight),
            Ignore = parsed.GetValue(_ignore) ?? [],
            Text = parsed.GetValue(_text) ?? [],
            Numbers = parsed.GetValue(_numbers) ?? [],
            Missing = parsed.GetValue(_missing) is { } missing ? Enum.Parse<MissingCells>(missing, ignoreCase: true) : null,
            Format = parsed.GetValue(_format) is { } format ? Enum.Parse<DataFormat>(format, ignoreCase: true) : null,
            Encoding = parsed.GetValue(_encoding) is { } encoding ? FindEncoding(encoding) : null,
            Separator = parsed.GetValue(_separator),
            DecimalMark = parsed.GetValue(_decimal),
            ThousandsMark = parsed.GetValue(_thousands),
            HasHeader = parsed.GetValue(_header) ? true : parsed.GetValue(_noHeader) ? false : null,
            SkipLines = parsed.GetValue(_skipLines),
            SkipNotes = parsed.GetValue(_skipNotes),
            Threads = threads,
            CancellationToken = terminal.Interruption,
            Notice = terminal.Notice,
            NamesFlags = true,
        };
    }

    private static Encoding FindEncoding(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (ArgumentException unknown)
        {
            throw new ArgumentException(
                $"--encoding has no choice {NumberText.Quote(name)}. Examples are utf-8, utf-16, windows-1250, iso-8859-1 and shift_jis.",
                unknown);
        }
    }
}
