namespace Composable;

/// <summary>
/// For an <see cref="ILinearPredictor{T}"/> with an output for each class, whose loss does not change when all outputs
/// shift alike, as a softmax's does not: the curvature of each class by itself.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IClassDiagonals<T> : IHessianDiagonal<T>
{
    /// <summary>
    /// Does for each class's block what <see cref="IHessianDiagonal{T}.HessianDiagonal"/> does for a single output.
    /// </summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="batch">The rows whose Hessian is meant.</param>
    /// <param name="diagonal">Receives the diagonal.</param>
    /// <param name="rowSums">
    /// Receives Σ cᵢ·xᵢ for each class, where cᵢ is a row's weighted curvature in that class's output.
    /// </param>
    /// <param name="totals">Receives Σ cᵢ for each class.</param>
    void ClassDiagonals(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSums, Span<double> totals);
}
