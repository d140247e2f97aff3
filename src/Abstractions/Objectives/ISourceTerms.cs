namespace Composable;

/// <summary>
/// An objective that can also give its value the plain way, as a generated model does from the methods that you wrote. A run holds
/// the two against each other before it reports convergence. The value is the mean of the terms, plus the penalty.
/// </summary>
public interface ISourceTerms
{
    /// <summary>The number of terms: the rows of an <see cref="IFiniteSum{T}"/>, 1 for any other objective, or 0 if none can be given.</summary>
    int SourceRows { get; }

    /// <summary>One row's term, which for least squares is the square of its residual. It is called on one thread.</summary>
    double SourceTerm(ReadOnlySpan<double> point, int row);

    /// <summary>What is added once to the mean of the terms.</summary>
    double SourcePenalty(ReadOnlySpan<double> point);
}
