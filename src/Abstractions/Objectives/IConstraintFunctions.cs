namespace Composable;

/// <summary>
/// Smooth constraints on an objective's variables: equalities c(x) = 0 and inequalities c(x) ≥ 0. They are in double, whatever the
/// run's number type. <c>ModelFitting.FitConstrained</c> honours them, and a solver that is given them directly throws.
/// </summary>
public interface IConstraintFunctions
{
    /// <summary>The number of equalities.</summary>
    int EqualityCount { get; }

    /// <summary>The number of inequalities.</summary>
    int InequalityCount { get; }

    /// <summary>Writes the value of each constraint.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="values">Zeros, one for each equality and then one for each inequality.</param>
    void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values);

    /// <summary>Adds Σ weightᵢ·∇cᵢ to <paramref name="gradient"/>.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="weights">One for each equality and then one for each inequality.</param>
    /// <param name="gradient">The sum to add to.</param>
    void AddConstraintGradients(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> gradient);
}
