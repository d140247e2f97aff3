namespace Composable;

/// <summary>Describes fitted linear models.</summary>
public static class LinearSummaries
{
    /// <summary>
    /// The quality of a fit, and its weights by name. Squared, logistic, softmax and Poisson fits without an L1 penalty get
    /// standard errors and 95% intervals. A row of weight 3 counts as three rows, and an L2 penalty as a prior.
    /// </summary>
    /// <param name="problem">The problem that was fitted.</param>
    /// <param name="point">Its minimiser.</param>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    public static ModelSummary Summarize<T>(this LinearProblem<T> problem, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        var model = problem.ToModel(point);
        var (coefficients, notes) = WeightErrors.Of(problem, model);
        var training = problem.Data is Dataset<T> rows ? model.Score(rows) : null;
        return new(training, coefficients ?? model.Coefficients(), [.. PenaltyCheck.Notes(problem), .. notes]);
    }
}
