namespace Composable;

/// <summary>Which columns of an <see cref="IDataView"/> become a data set, and how. Columns are given by name.</summary>
public sealed record DataViewOptions
{
    /// <summary>The column of labels. By default the one named label, target or class, in any letter case.</summary>
    public string? Label { get; init; }

    /// <summary>The column of row weights.</summary>
    public string? Weight { get; init; }

    /// <summary>
    /// The columns of features, in order. By default the vector named Features if there is one, as in ML.NET, and else all other columns.
    /// </summary>
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>Columns to leave out of the default features.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to take as text, with a feature for each value, even where they hold numbers.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];

    /// <summary>
    /// What to do about null, NaN and empty texts. By default they are refused, unless the rows are for a model whose own were filled.
    /// </summary>
    public MissingCells? Missing { get; init; }

    /// <summary>Ends the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Gets a line for each thing that deserves a look: rows that were left out, and texts that a model has not seen.</summary>
    public Action<string>? Notice { get; init; }
}
