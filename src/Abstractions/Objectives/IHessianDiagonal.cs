namespace Composable;

/// <summary>An objective that knows its curvature along each variable.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IHessianDiagonal<T> : IObjective<T>
{
    /// <summary>
    /// Whether the last variable is an intercept: one that every row has with the factor 1, and that is not penalised.
    /// </summary>
    bool HasIntercept { get; }

    /// <summary>Writes the diagonal of the Hessian at <paramref name="point"/>.</summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="batch">
    /// The rows whose Hessian is meant. Always whole unless the objective is an <see cref="IFiniteSum{T}"/>.
    /// </param>
    /// <param name="diagonal">Receives the diagonal.</param>
    /// <param name="rowSum">
    /// If the Hessian has the form Σ cᵢ·xᵢxᵢᵀ plus a diagonal, receives Σ cᵢ·xᵢ. Solvers then allow for the columns' means, which
    /// couple all variables.
    /// </param>
    /// <returns>Σ cᵢ, or 0 if the Hessian has no such form and <paramref name="rowSum"/> was not written.</returns>
    T HessianDiagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSum);
}
