using System.Collections.Immutable;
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

    /// <summary>What lies behind the status, where that is known.</summary>
    public StopCause Cause { get; init; }

    /// <summary>Whether the tolerance was met.</summary>
    public bool Converged => Status == SolverStatus.Converged;

    /// <summary>Why the run ended, as a sentence.</summary>
    public required string Message { get; init; }

    /// <summary>The name of the solver class that found the point.</summary>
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

    /// <summary>Each solver that ran, in order, with why it ran and how it ended. There are several after a <see cref="Cascade"/>.</summary>
    public IReadOnlyList<SolverStage> Stages => History;

    /// <summary>A single run keeps no list. An outer method that has run no solver yet has the status Running, and no stage.</summary>
    internal ImmutableList<SolverStage> History
    {
        get => field ?? (Status == SolverStatus.Running
            ? []
            : [new(Solver) { Status = Status, Cause = Cause, Value = double.CreateSaturating(Value), Iterations = Iterations, Passes = Passes }]);
        init;
    }

    /// <summary>How the last stage ended, which need not be the one that found the point.</summary>
    internal SolverStatus LastStatus => History is [.., var last] ? last.Status : Status;

    private string ViolationText =>
        Multipliers.Length == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $"violation {Violation:0.0e+0}, ");

    /// <summary>The status, value, gradient norm, counts and time on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Status}: value {Value:G10}, gradient norm {GradientNorm:0.0e+0}, {ViolationText}"
        + $"{Iterations} iterations, {Passes:0.#} passes, {Elapsed.TotalMilliseconds:0.##} ms");

    /// <summary>The same point with an outer method's verdict. The stages keep their own.</summary>
    internal SolverResult<T> EndedAs(SolverStatus status, string? message = null, StopCause cause = StopCause.None) =>
        this with { Status = status, Message = message ?? StatusMessages.Describe(status), Cause = cause, History = History };
}
