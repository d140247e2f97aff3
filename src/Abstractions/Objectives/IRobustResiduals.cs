namespace Composable;

/// <summary>
/// A least-squares objective under a robust loss ρ, which takes the place of each group's sum of squares. Its residuals r and their
/// Jacobian J come scaled, so that 2Jᵀr/n is the gradient and 2JᵀJ/n the Gauss-Newton curvature. Its value is not their mean square.
/// </summary>
public interface IRobustResiduals<T> : IResiduals<T>
{
    /// <summary>Does as <see cref="IResiduals{T}.Linearize"/>, for the residuals before any scaling.</summary>
    void LinearizeUnscaled(ReadOnlySpan<T> point, int firstRow, Span<double> residuals, Span<double> jacobian);
}
