namespace Composable;

/// <summary>A matrix whose rows can be read in place. A projection onto a few of them then costs only their non-zeros.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IStoredRows<T> : ILinearOperator<T>
{
    /// <summary>The number of entries that are stored.</summary>
    long Entries { get; }

    /// <summary>Writes the product of each of these rows with a vector.</summary>
    void MultiplyRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> vector, Span<T> products);

    /// <summary>Adds each of these rows, times its factor, to a vector.</summary>
    void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> vector);

    /// <summary>The sum of the squares of a row's entries.</summary>
    T SquaredRowNorm(int row);
}
