namespace Composable;

/// <summary>
/// A linear predictor whose full pass can leave each row's slope behind. SVRG then visits a batch once for both of its
/// gradients. Solvers use this only for one output and rows in <see cref="RowPlacement.Memory"/>.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public interface IKeptSlopes<T> : ILinearPredictor<T>
{
    /// <summary>Returns the whole sum's value, and writes its gradient and the rows' slopes.</summary>
    /// <param name="point">Where to evaluate.</param>
    /// <param name="gradient">Receives the gradient.</param>
    /// <param name="slopes">Receives, for each row, the derivative of the whole sum in that row's output.</param>
    T EvaluateWithSlopes(ReadOnlySpan<T> point, Span<T> gradient, Span<T> slopes);

    /// <summary>Adds the batch's gradient at a point, less its gradient where the slopes were taken. The penalty is left out.</summary>
    /// <param name="point">Where to take the first gradient.</param>
    /// <param name="batch">The rows.</param>
    /// <param name="slopes">What <see cref="EvaluateWithSlopes"/> wrote.</param>
    /// <param name="sums">What the difference is added to.</param>
    void AddGradientChange(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> slopes, Span<T> sums);
}
