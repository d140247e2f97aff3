namespace Composable;

/// <summary>
/// A linear predictor that can be read a column at a time, so that a solver can work on the few variables that matter.
/// Solvers use this only for one output and rows in <see cref="RowPlacement.Memory"/>.
/// </summary>
/// <remarks>
/// A variable's column has an item for each row; an intercept's are all 1. Several threads may call these members at once.
/// </remarks>
/// <typeparam name="T">The number type.</typeparam>
public interface ILinearColumns<T> : ILinearPredictor<T>
{
    /// <summary>Writes the second derivative of the whole sum in each row's output, or 0 where that is negative.</summary>
    void RowCurvatures(ReadOnlySpan<T> point, Span<T> curvatures);

    /// <summary>About how many multiply-adds of dense vectors a product with a column takes.</summary>
    double ColumnCost(int variable);

    /// <summary>The product of a column with a vector.</summary>
    T ColumnProduct(int variable, ReadOnlySpan<T> vector);

    /// <summary>The sum of a column's squared items, each times its row's scale.</summary>
    T ColumnSquares(int variable, ReadOnlySpan<T> scales);

    /// <summary>Adds a multiple of a column to a vector, each item times its row's scale unless the scales are empty.</summary>
    void AddColumn(int variable, T factor, ReadOnlySpan<T> scales, Span<T> vector);
}
