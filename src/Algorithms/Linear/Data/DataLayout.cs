namespace Composable;

/// <summary>
/// How features and labels came from a file, so that another file can be read the same way. A model
/// keeps that of its training data.
/// </summary>
public sealed record DataLayout
{
    /// <summary>The layout of data that came from arrays.</summary>
    public static DataLayout None { get; } = new();

    /// <summary>The number that the source gave to its first feature: 1 for tables and most LIBSVM files, otherwise 0.</summary>
    public int FirstIndex { get; init; }

    /// <summary>For a table, the columns that the features came from, in the features' order.</summary>
    public IReadOnlyList<SourceColumn> Columns { get; internal init; } = [];

    /// <summary>For a table, the column of the labels. Its levels name the labels 0, 1, … if they were text.</summary>
    public SourceColumn? Label { get; internal init; }

    /// <summary>For a table, how many columns it had, used or not.</summary>
    public int TableWidth { get; internal init; }

    /// <summary>For a table, whether its columns' names came from a header.</summary>
    public bool HasHeader { get; internal init; }

    /// <summary>For a table, whether its cells without a value were filled.</summary>
    public bool FillsMissing { get; internal init; }

    /// <summary>For a table, its decimal mark, if that was a comma, was given, or went with a mark for thousands.</summary>
    internal char? DecimalMark { get; init; }

    /// <summary>For a table, the point or comma between its groups of digits.</summary>
    internal char? ThousandsMark { get; init; }

    /// <summary>For a table, a separator that no reader would guess.</summary>
    internal char? Separator { get; init; }

    /// <summary>For a table, an encoding that no reader would guess.</summary>
    internal int? CodePage { get; init; }

    /// <summary>For a table, whether some column spelt true, false, yes or no in several ways, which became one level.</summary>
    internal bool MergesSpellings { get; init; }

    /// <summary>For a table, whether it was found to have a header that counts up, as years do.</summary>
    internal bool HasNumberedHeader { get; init; }

    /// <summary>For features that came in vectors, their names if any has one. Those of the others are empty.</summary>
    internal IReadOnlyList<string> SlotNames { get; init; } = [];

    /// <summary>A label as the source had it.</summary>
    public string LabelText(double label) =>
        Label?.Levels is { } levels && label >= 0 && label < levels.Count
            ? levels[(int)label]
            : label.ToString(System.Globalization.CultureInfo.InvariantCulture);
}

/// <summary>A column of a table.</summary>
public sealed record SourceColumn
{
    internal SourceColumn(string name, int position) => (Name, Position) = (name, position);

    /// <summary>Its name, or its position from 1 if the table has no header.</summary>
    public string Name { get; }

    /// <summary>Its position, counted from 0.</summary>
    public int Position { get; }

    /// <summary>For text, its values in order, each of which is a feature that is 0 or 1. Null for numbers.</summary>
    public IReadOnlyList<string>? Levels { get; internal init; }

    /// <summary>For numbers, their mean. It stands in for a cell without a value when those are filled.</summary>
    public double Mean { get; internal init; }

    /// <summary>For numbers, the unit that they may be written with, such as % or kg. It does not scale them.</summary>
    internal string? Unit { get; init; }

    /// <summary>For numbers, whether any cell that is none counts as one without a value.</summary>
    internal bool WordsAreGaps { get; init; }

    /// <summary>For text, whether true, false, yes and no match their levels in any letter case.</summary>
    internal bool IgnoresCase { get; init; }
}
