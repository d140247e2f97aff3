namespace Composable;

/// <summary>Describes fitted linear models.</summary>
public static class LinearSummaries
{
    /// <summary>
    /// The quality of a fit, and its weights by name. Squared, logistic, softmax and Poisson fits without an L1 penalty get
    /// standard errors, intervals and p-values. A row of weight 3 counts as three rows, and an L2 penalty as a prior.
    /// </summary>
    /// <param name="problem">The problem that was fitted.</param>
    /// <param name="point">Its minimiser.</param>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    public static ModelSummary Summarize<T>(this LinearProblem<T> problem, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new(Of(problem, problem.ToModel(point), WeightKind.Repeats, obstacle: null));
    }

    /// <summary>The same for a result. There are no errors if it has not converged, or a bound holds a weight.</summary>
    /// <param name="problem">The problem that was fitted.</param>
    /// <param name="fit">The result.</param>
    /// <param name="options">The options of the fit, if it had any.</param>
    /// <param name="weightKind">What the rows' weights mean.</param>
    /// <exception cref="ArgumentException">The point or the bounds have the wrong length.</exception>
    public static ModelSummary Summarize<T>(
        this LinearProblem<T> problem, SolverResult<T> fit, SolverOptions? options = null, WeightKind weightKind = WeightKind.Repeats)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new(Of(problem, problem.ToModel(fit.Point), weightKind, Obstacle(fit, options?.Bounds)) with { Status = fit.Status });
    }

    /// <summary>What a result tells against errors.</summary>
    internal static string? Obstacle<T>(SolverResult<T> fit, Bounds? bounds)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] lower = new T[fit.Point.Length], upper = new T[fit.Point.Length];
        (bounds ?? Bounds.None).CopyTo<T>(lower, upper);
        return fit.Point.Where((value, j) => value <= lower[j] || value >= upper[j]).Any()
            ? "a bound holds a weight, so the usual theory does not hold"
            : fit.Converged ? null
            : "the fit has not converged";
    }

    private static Estimates Of<T>(LinearProblem<T> problem, LinearModel model, WeightKind weightKind, string? obstacle)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var estimates = WeightErrors<T>.Of(problem, model, weightKind, obstacle);
        return estimates with
        {
            Training = problem.Data is Dataset<T> rows ? model.Score(rows) : null,
            Notes = summary => [.. PenaltyCheck.Notes(problem), .. estimates.Notes(summary)],
        };
    }
}
