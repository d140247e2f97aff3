namespace Composable;

/// <summary>Describes fitted models of your own.</summary>
/// <remarks>These extend an interface and are not generated, so a model's own member of the same name is the one that is called.</remarks>
public static class ModelSummaries
{
    /// <summary>
    /// The errors, intervals and quality of a fit, allowing for its bounds, constraints and loss. An objective is taken as a negative
    /// log-likelihood, as a sum's terms are. The summary reads the model's data again when it is asked for more.
    /// </summary>
    /// <param name="model">The model that was fitted.</param>
    /// <param name="fit">The result.</param>
    /// <param name="options">The options of the fit, if it had any. Their bounds say which variables are held.</param>
    /// <param name="absoluteSigma">
    /// For least squares, whether each residual is divided by its known σ. By default the noise is estimated from the residuals.
    /// </param>
    /// <exception cref="ArgumentException">The fit or the bounds are not of this model, or a row is not finite at the point.</exception>
    /// <exception cref="InsufficientMemoryException">The model is not sparse, and has too many variables for a square matrix of them.</exception>
    public static ModelSummary Summarize(
        this IObjective<double> model, SolverResult<double> fit, SolverOptions? options = null, bool absoluteSigma = false) =>
        model is LinearProblem<double> problem && !absoluteSigma
            ? problem.Summarize(fit, options)
            : new(FitEstimates.Of(model, fit, options, absoluteSigma));

    /// <summary>The same after a fit in float. The work is done in double.</summary>
    public static ModelSummary Summarize(
        this IObjective<double> model, SolverResult<float> fit, SolverOptions? options = null, bool absoluteSigma = false) =>
        new(FitEstimates.Of(model, fit, options, absoluteSigma));
}
