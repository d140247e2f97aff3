namespace Composable;

/// <summary>
/// A least-squares objective, f = (r₁² + … + rₙ²)/n, that gives its Jacobian a few rows at a time. If f has a further term, the
/// objective is also an <see cref="ISmoothPenalty{T}"/>. Under a robust loss it is an <see cref="IRobustResiduals{T}"/>.
/// </summary>
public interface IResiduals<T> : IObjective<T>
{
    /// <summary>The number of residuals, n.</summary>
    int ResidualCount { get; }

    /// <summary>How many consecutive residuals are computed together, as those of one row of a model are. Solvers ask for whole groups.</summary>
    int ResidualGroupSize => 1;

    /// <summary>Whether several threads may call <see cref="Linearize"/> at once. By default they may not.</summary>
    bool IsThreadSafe => false;

    /// <summary>Writes consecutive residuals and their derivatives.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="firstRow">The first of the rows, counted from 0.</param>
    /// <param name="residuals">Receives the residuals. Its length m is the number of rows.</param>
    /// <param name="jacobian">Receives ∂r/∂xⱼ of the i-th of these rows at j·m + i. It holds anything before.</param>
    void Linearize(ReadOnlySpan<T> point, int firstRow, Span<double> residuals, Span<double> jacobian);
}
