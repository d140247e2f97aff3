namespace Composable;

/// <summary>
/// A linear predictor that can be read a row at a time. A first-order step then costs only the non-zeros of its rows,
/// and SAG and SAGA keep one number a row. Solvers use this only for one output and rows in
/// <see cref="RowPlacement.Memory"/>.
/// </summary>
/// <remarks>
/// A row is its features, without the intercept's 1. A vector may be longer than a row, and the rest of it is left
/// alone.
/// </remarks>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface ILinearRows<T> : ILinearPredictor<T>
{
    /// <summary>The product of a row with a vector.</summary>
    T RowProduct(int row, ReadOnlySpan<T> vector);

    /// <summary>The products of a row with two vectors, in one visit.</summary>
    (T First, T Second) RowProducts(int row, ReadOnlySpan<T> first, ReadOnlySpan<T> second);

    /// <summary>Adds a multiple of a row to a vector.</summary>
    void AddRow(int row, T factor, Span<T> vector);

    /// <summary>Adds a multiple of a row to each of two vectors, in one visit.</summary>
    void AddRow(int row, T firstFactor, Span<T> first, T secondFactor, Span<T> second);

    /// <summary>The derivative of a row's term in its output z. It includes the row's weight, and not the penalty.</summary>
    T RowSlope(int row, T output);

    /// <summary>Says that a row will be read a few steps from now, so that it can be fetched into the cache. It may do nothing.</summary>
    void Prefetch(int row);
}
