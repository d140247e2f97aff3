namespace Composable;

/// <summary>
/// A least-squares objective, f = (r₁² + … + rₙ²)/n, that multiplies by the Jacobian J of its residuals. If f has a further term,
/// the objective is also an <see cref="ISmoothPenalty{T}"/>.
/// </summary>
public interface IJacobianProducts<T> : IObjective<T>
{
    /// <summary>The number of residuals, n.</summary>
    int ResidualCount { get; }

    /// <summary>Overwrites <paramref name="changes"/>, which has an item for each residual, with J times the direction.</summary>
    void MultiplyJacobian(ReadOnlySpan<T> point, ReadOnlySpan<T> direction, Span<double> changes);

    /// <summary>Overwrites <paramref name="product"/> with Jᵀ times the factors, of which there is one for each residual.</summary>
    void MultiplyJacobianTransposed(ReadOnlySpan<T> point, ReadOnlySpan<double> factors, Span<T> product);
}
