namespace Composable;

/// <summary>An objective that knows its curvature along each variable.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IHessianDiagonal<T> : IObjective<T>
{
    /// <summary>Whether the last variable is an intercept, against which the others are to be centred.</summary>
    bool HasIntercept { get; }

    /// <summary>Writes the diagonal of the Hessian at <paramref name="point"/>.</summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="batch">The rows whose Hessian is meant. Always whole unless the objective is an <see cref="IFiniteSum{T}"/>.</param>
    /// <param name="diagonal">Receives the diagonal.</param>
    /// <param name="interceptColumn">Receives the Hessian's last column. Empty without an intercept.</param>
    void HessianDiagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> interceptColumn);
}
