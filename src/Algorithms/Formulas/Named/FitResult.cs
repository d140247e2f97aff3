namespace Composable;

/// <summary>The outcome of a fit of named parameters. It converts to a <see cref="SolverResult{T}"/> wherever one is wanted.</summary>
/// <typeparam name="TParameters">The record that names them.</typeparam>
public readonly record struct FitResult<TParameters>
{
    internal FitResult(TParameters parameters, SolverResult<double> result) => (Parameters, Result) = (parameters, result);

    /// <summary>The best parameters found.</summary>
    public TParameters Parameters { get; }

    /// <summary>The run in full, with its counts and stages.</summary>
    public SolverResult<double> Result { get; }

    /// <summary>The parameters in the order of the record's members.</summary>
    public double[] Point => Result.Point;

    /// <inheritdoc cref="SolverResult{T}.Value"/>
    public double Value => Result.Value;

    /// <inheritdoc cref="SolverResult{T}.Status"/>
    public SolverStatus Status => Result.Status;

    /// <inheritdoc cref="SolverResult{T}.Cause"/>
    public StopCause Cause => Result.Cause;

    /// <inheritdoc cref="SolverResult{T}.Converged"/>
    public bool Converged => Result.Converged;

    /// <inheritdoc cref="SolverResult{T}.Message"/>
    public string Message => Result.Message;

    /// <inheritdoc cref="SolverResult{T}.Violation"/>
    public double Violation => Result.Violation;

    /// <inheritdoc cref="SolverResult{T}.Multipliers"/>
    public double[] Multipliers => Result.Multipliers;

    /// <inheritdoc cref="SolverResult{T}.Solver"/>
    public string Solver => Result.Solver;

    /// <inheritdoc cref="SolverResult{T}.Iterations"/>
    public long Iterations => Result.Iterations;

    /// <inheritdoc cref="SolverResult{T}.Passes"/>
    public double Passes => Result.Passes;

    /// <inheritdoc cref="SolverResult{T}.Elapsed"/>
    public TimeSpan Elapsed => Result.Elapsed;

    /// <summary>Gives the <see cref="Result"/>.</summary>
    public static implicit operator SolverResult<double>(FitResult<TParameters> fit) => fit.Result;

    /// <summary>The run and the parameters on one line.</summary>
    public override string ToString() => $"{Result}, {Parameters}";
}
