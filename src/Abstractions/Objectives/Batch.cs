namespace Composable;

/// <summary>
/// Rows of a finite sum, each with a weight. A row may appear more than once. The default value is the whole sum.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly ref struct Batch<T>
{
    /// <summary>Pairs rows with their weights.</summary>
    /// <exception cref="ArgumentException">There are no rows, or not one weight for each.</exception>
    public Batch(ReadOnlySpan<int> rows, ReadOnlySpan<T> weights)
    {
        if (rows.IsEmpty || rows.Length != weights.Length)
            throw new ArgumentException("A batch needs at least one row, and one weight for each.", nameof(weights));

        Rows = rows;
        Weights = weights;
    }

    /// <summary>The rows, counted from 0. Empty for the whole sum.</summary>
    public ReadOnlySpan<int> Rows { get; }

    /// <summary>The weight of each row. They add up to 1 on average, so a uniform batch of b rows has weights 1/b.</summary>
    public ReadOnlySpan<T> Weights { get; }

    /// <summary>Whether this stands for all n rows, with weights 1/n.</summary>
    public bool IsWhole => Rows.IsEmpty;
}
