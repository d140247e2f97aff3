namespace Composable;

/// <summary>The outcome of a fit of a <see cref="Curve"/>.</summary>
public sealed class CurveFit
{
    private readonly Lazy<ModelSummary> _summary;

    internal CurveFit(SolverResult<double> result, Func<ModelSummary> summarize) => (Result, _summary) = (result, new(summarize));

    /// <summary>The run in full, with its counts and stages.</summary>
    public SolverResult<double> Result { get; }

    /// <summary>The best parameters found.</summary>
    public double[] Point => Result.Point;

    /// <summary>The mean of the squared residuals there, each divided by its σ, or of their losses.</summary>
    public double Value => Result.Value;

    /// <inheritdoc cref="SolverResult{T}.Status"/>
    public SolverStatus Status => Result.Status;

    /// <inheritdoc cref="SolverResult{T}.Cause"/>
    public StopCause Cause => Result.Cause;

    /// <inheritdoc cref="SolverResult{T}.Converged"/>
    public bool Converged => Result.Converged;

    /// <inheritdoc cref="SolverResult{T}.Message"/>
    public string Message => Result.Message;

    /// <summary>The errors, intervals and report. They are found when first asked for, which calls the function again.</summary>
    /// <exception cref="ArgumentException">The function is not finite at the point, as after <see cref="SolverStatus.InvalidStart"/>.</exception>
    public ModelSummary Summary => _summary.Value;

    /// <inheritdoc cref="SolverResult{T}.ToString"/>
    public override string ToString() => Result.ToString();
}
