namespace Composable;

/// <summary>
/// Constraints whose derivatives are mostly zero. Each method gives <c>earlier</c> with new values if its pattern holds at the point,
/// or else a new matrix, or null if the work would go beyond <c>maxEntries</c>, as <see cref="ISparseHessian{T}"/> does.
/// </summary>
public interface ISparseConstraints : IConstraintFunctions
{
    /// <summary>Writes the value of each equality and then of each inequality, and gives their Jacobian.</summary>
    SparseRows? LinearizeConstraints(ReadOnlySpan<double> point, Span<double> values, SparseRows? earlier, int maxEntries);

    /// <summary>Gives the lower triangle of Σ weightᵢ·∇²cᵢ, with all its diagonal. The pattern does not depend on the weights.</summary>
    SparseRows? ConstraintHessian(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, SparseRows? earlier, int maxEntries);
}
