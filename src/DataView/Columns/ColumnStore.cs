namespace Composable;

/// <summary>What is wrong with a cell, if anything.</summary>
internal enum CellState
{
    Valid,
    Gap,

    /// <summary>An infinity, or a number beyond the range of the data set's type.</summary>
    TooLarge,
}

/// <summary>Holds one column of a view while it is read. Levels, means and the matrix's shape are known only after the last row.</summary>
internal abstract class ColumnStore(SourceColumn source)
{
    /// <summary>The column as a model would keep it. It has its levels or its mean after <see cref="Complete"/>.</summary>
    public SourceColumn Source { get; protected set; } = source;

    /// <summary>The number of features that it makes.</summary>
    public abstract int Width { get; }

    /// <summary>A name for each of its features, or none at all. They serve beside vectors, where a model keeps no columns.</summary>
    public virtual IReadOnlyList<string> SlotNames => [Source.Name];

    /// <summary>Gets the cell of the cursor's row.</summary>
    public abstract CellState Fetch();

    /// <summary>Stores the cell that was fetched last. A row that is left out never comes here.</summary>
    public abstract void Keep();

    public virtual void Complete()
    {
    }

    /// <summary>Appends a kept row's features that are not 0, numbered from <paramref name="first"/>.</summary>
    public abstract void Gather(int row, int first, List<int> indices, List<double> values);

    protected static CellState StateOf(double number, double largest) =>
        Math.Abs(number) <= largest ? CellState.Valid : double.IsNaN(number) ? CellState.Gap : CellState.TooLarge;
}

/// <summary>A column with one value a row, which can thus be the label.</summary>
internal abstract class ScalarStore(SourceColumn source) : ColumnStore(source)
{
    /// <summary>A kept row's number or the code of its class, and NaN for a gap.</summary>
    public abstract double this[int row] { get; }
}
