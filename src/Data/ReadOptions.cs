using System.Text;

namespace Composable;

/// <summary>The formats of a data file.</summary>
public enum DataFormat
{
    /// <summary>Lines of <c>label index:value …</c>.</summary>
    Libsvm,

    /// <summary>A table: CSV, TSV, ARFF or the like.</summary>
    Csv,
}

/// <summary>What to do about a table's cells that have no value.</summary>
public enum MissingCells
{
    /// <summary>Throw, naming the line and the column.</summary>
    Refuse,

    /// <summary>Leave out the row.</summary>
    Drop,

    /// <summary>Take the column's mean, or in a text column a level of its own. A row without a label or a weight is left out.</summary>
    Fill,
}

/// <summary>How to read a data file. What is left null is found from the content.</summary>
/// <remarks>A column is given by its name, or by its position counted from 1.</remarks>
public sealed record ReadOptions
{
    /// <summary>The file's format.</summary>
    public DataFormat? Format { get; init; }

    /// <summary>The text's encoding. UTF-8, UTF-16 and UTF-32 are recognised, and other text is taken for Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The ASCII character between a table's cells. A space stands for any run of spaces and tabs.</summary>
    public char? Separator
    {
        get;
        init => field = Guard.Setting(
            value, CanSeparate(value ?? ','), nameof(Separator), "an ASCII character that is no part of a number, quote or line end");
    }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark
    {
        get;
        init => field = Guard.Setting(value, value is null or '.' or ',', nameof(DecimalMark), "a point or a comma");
    }

    /// <summary>The mark between groups of three digits. A point or a comma is found only where there is no other reading.</summary>
    public char? ThousandsMark
    {
        get;
        init => field = Guard.Setting(
            value, value is null or '.' or ',' or ' ' or '\'', nameof(ThousandsMark), "a point, a comma, a space or an apostrophe");
    }

    /// <summary>Whether a table's first row names its columns.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The lines above a table, such as a title.</summary>
    public int? SkipLines { get; init => field = Guard.AtLeast(value, 0, nameof(SkipLines)); }

    /// <summary>Whether to pass over the lines among a table's rows that look like comments, titles, units or totals.</summary>
    public bool SkipNotes { get; init; }

    /// <summary>The column of labels. By default the one named label, target or class, or else the last.</summary>
    public string? Label { get; init; }

    /// <summary>The column of row weights.</summary>
    public string? Weight { get; init; }

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to take as text, with a feature for each value, even where they hold numbers.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];

    /// <summary>Columns to take as numbers. Any other cell in them has no value, and <see cref="Missing"/> applies to it.</summary>
    public IReadOnlyList<string> Numbers { get; init; } = [];

    /// <summary>
    /// What to do about cells without a value. By default they are refused, unless the file is read for a model whose own were filled.
    /// </summary>
    public MissingCells? Missing { get; init; }

    /// <summary>The most threads to use. The default is one a core.</summary>
    public int? Threads { get; init => field = Guard.AtLeast(value, 1, nameof(Threads)); }

    /// <summary>Ends the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Gets a line that says what was read and assumed, and then one for each thing that deserves a look.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Whether messages name the command line's flags, and not these properties.</summary>
    internal bool NamesFlags { get; init; }

    /// <summary>Whether text that has to be unpacked goes to a temporary file, and not to memory.</summary>
    internal bool Spills { get; init; }

    /// <summary>Whether labels such as "2 stars" are classes or amounts, if the caller knows.</summary>
    internal bool? LabelsAreClasses { get; init; }

    /// <summary>Whether row names stay a feature, as they were in a model that the fit goes on from.</summary>
    internal bool KeepsRowNames { get; init; }

    /// <summary>Whether the table was rewritten from ARFF.</summary>
    internal bool IsArff { get; init; }

    /// <summary>Whether that added a last column for the rows' weights.</summary>
    internal bool HasAddedWeights { get; init; }

    /// <summary>A setting that only a table has, if one is given.</summary>
    internal string? TableSetting =>
        Label is not null ? Hint("--label", nameof(Label))
        : Weight is not null ? Hint("--weight", nameof(Weight))
        : Ignore.Count > 0 ? Hint("--ignore", nameof(Ignore))
        : Text.Count > 0 ? Hint("--text", nameof(Text))
        : Numbers.Count > 0 ? Hint("--numbers", nameof(Numbers))
        : SkipNotes ? Hint("--skip-notes", nameof(SkipNotes))
        : SkipLines is not null ? Hint("--skip-lines", nameof(SkipLines))
        : null;

    internal static bool CanSeparate(char letter) =>
        letter is > '\0' and < '\x7F' and not ('"' or '\r' or '\n' or '.' or '-' or '+' or (>= '0' and <= '9'));

    internal string Hint(string flag, string property) => NamesFlags ? flag : $"{nameof(ReadOptions)}.{property}";

    /// <summary>A setting with a column, as one would type it.</summary>
    internal string Hint(string flag, string property, string column)
    {
        string name = NumberText.Harmless(column);
        bool isPlain = name.All(static letter => char.IsLetterOrDigit(letter) || letter is '_' or '.');
        string forShell = isPlain ? name : $"'{name.Replace("'", @"'\''", StringComparison.Ordinal)}'";
        return NamesFlags ? $"{flag} {forShell}" : $"\"{name}\" in {Hint(flag, property)}";
    }
}
