namespace Composable;

/// <summary>
/// A least-squares objective, f = (r₁² + … + rₙ²)/n, each of whose residuals depends on a few variables. A robust loss and a further
/// term are as for <see cref="IResiduals{T}"/>.
/// </summary>
public interface ISparseResiduals<T> : IObjective<T>
{
    /// <summary>The number of residuals, n.</summary>
    int ResidualCount { get; }

    /// <summary>Writes all residuals, and gives their Jacobian.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="residuals">Receives the n residuals.</param>
    /// <param name="earlier">What the run's last call gave, or null. The caller may have changed its values.</param>
    /// <param name="maxEntries">The most entries that the caller can use.</param>
    /// <returns>
    /// <paramref name="earlier"/> with new values if its pattern holds at this point, or else a new matrix, which the caller analyses
    /// afresh. Null if the work would go beyond the most entries.
    /// </returns>
    SparseRows? LinearizeSparsely(ReadOnlySpan<T> point, Span<double> residuals, SparseRows? earlier, int maxEntries);

    /// <summary>The lower triangle of the further term's Hessian. Only an <see cref="ISmoothPenalty{T}"/> is asked.</summary>
    SparseRows? SparsePenaltyHessian(ReadOnlySpan<T> point, SparseRows? earlier, int maxEntries) => null;
}
