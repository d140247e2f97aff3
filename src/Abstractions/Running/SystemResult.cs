using System.Globalization;

namespace Composable;

/// <summary>The outcome of solving a linear system or inverting a matrix.</summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly record struct SystemResult<T>
{
    /// <summary>
    /// The iterate with the least residual: a solution for each right-hand side, one after another, or the inverse, a
    /// row after another.
    /// </summary>
    public required T[] Solution { get; init; }

    /// <summary>‖Ax − b‖/‖b‖ or ‖AX − I‖/√n of <see cref="Solution"/>, in the Frobenius norm.</summary>
    public double Residual { get; init; }

    /// <summary>Why the run ended.</summary>
    public SolverStatus Status { get; init; }

    /// <summary>Whether the tolerance was met.</summary>
    public bool Converged => Status == SolverStatus.Converged;

    /// <summary>Why the run ended, as a sentence.</summary>
    public required string Message { get; init; }

    /// <summary>The projections made.</summary>
    public long Iterations { get; init; }

    /// <summary>The sketch columns used, divided by the number of rows.</summary>
    public double Passes { get; init; }

    /// <summary>How often acceleration backed off, or the norm was changed.</summary>
    public int Restarts { get; init; }

    /// <summary>The time that the run took.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>The status, residual, count and time on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Status}: residual {Residual:0.0e+0}, {Iterations} iterations, {Elapsed.TotalMilliseconds:0.##} ms");
}
