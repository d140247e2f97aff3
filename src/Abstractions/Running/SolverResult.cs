using System.Globalization;
using System.Numerics;

namespace Composable;

/// <summary>The outcome of a minimisation.</summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly record struct SolverResult<T>
    where T : IFloatingPointIeee754<T>
{
    /// <summary>The best point found. It is the start if nothing better was.</summary>
    public required T[] Point { get; init; }

    /// <summary>The objective at <see cref="Point"/>, with any L1 penalty.</summary>
    public required T Value { get; init; }

    /// <summary>
    /// The Euclidean norm of the gradient at <see cref="Point"/>; under an L1 penalty or bounds, of the projected
    /// gradient.
    /// </summary>
    public required T GradientNorm { get; init; }

    /// <summary>The most by which an equality or an inequality fails at <see cref="Point"/>. It is 0 without any.</summary>
    public T Violation { get; init; }

    /// <summary>
    /// The Lagrange multiplier λ of each equality and then each inequality, so that ∇f = Σ λᵢ·∇cᵢ in the variables that no bound
    /// holds. It is empty without constraints.
    /// </summary>
    public T[] Multipliers { get => field ?? []; init; }

    /// <summary>Why the run ended.</summary>
    public SolverStatus Status { get; init; }

    /// <summary>Whether the tolerance was met.</summary>
    public bool Converged => Status == SolverStatus.Converged;

    /// <summary>Why the run ended, as a sentence.</summary>
    public required string Message { get; init; }

    /// <summary>The name of the solver class that ran.</summary>
    public required string Solver { get; init; }

    /// <summary>The steps taken.</summary>
    public long Iterations { get; init; }

    /// <summary>Evaluations of the whole objective, or rows visited divided by their number.</summary>
    public double Passes { get; init; }

    /// <summary>Sketch columns dropped, pairs skipped for lack of curvature and metrics reset for being indefinite.</summary>
    public long Repairs { get; init; }

    /// <summary>How often a move was undone and the metric cleared.</summary>
    public int Restarts { get; init; }

    /// <summary>The time that the run took.</summary>
    public TimeSpan Elapsed { get; init; }

    private string ViolationText =>
        Multipliers.Length == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $"violation {Violation:0.0e+0}, ");

    /// <summary>The status, value, gradient norm, counts and time on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Status}: value {Value:G10}, gradient norm {GradientNorm:0.0e+0}, {ViolationText}"
        + $"{Iterations} iterations, {Passes:0.#} passes, {Elapsed.TotalMilliseconds:0.##} ms");
}
