using System.Numerics;

namespace Composable;

/// <summary>
/// Runs solvers one after another as one run, with one budget, observer and cancellation. Each run is a <see cref="SolverStage"/>.
/// The result so far is all the state that there is, so a fit that needs no second stage pays nothing.
/// </summary>
public static class Cascade
{
    /// <summary>The passes of a whole cascade whose options set none.</summary>
    internal const double DefaultPasses = Authoring.Budget.DefaultPasses;

    /// <summary>A relative difference of values that neither rounding nor the default tolerances explain.</summary>
    private const double ClearlyLower = 1e-6;

    /// <summary>A violation that the default tolerance does not allow.</summary>
    private const double ClearlyViolated = 1e-8;

    /// <summary>Runs one more stage, unless the cascade has reached its <see cref="Limit"/>.</summary>
    /// <remarks>
    /// The lower value wins, but a converged stage yields only to one that is lower by a relative 1e-6. Where constraints fail, the
    /// later stage wins only by converging or by halving the violation. A
    /// <see cref="StageReason.Refinement"/> always wins, and so does a stage that reaches a minimum where the last was
    /// <see cref="StageReason.Slow"/> or <see cref="StageReason.Failed"/>. A status stays with its point, except that a point
    /// which has not converged takes that of a later stage that it handed over to for being slow, or that was interrupted.
    /// </remarks>
    /// <param name="result">The result of the stages so far.</param>
    /// <param name="options">The settings of the whole cascade.</param>
    /// <param name="reason">Why the stage runs.</param>
    /// <param name="stage">
    /// Runs a solver with the options that it is given, which hold what is left of the budget. It must not overwrite the point of
    /// <paramref name="result"/>, unless it is a refinement.
    /// </param>
    /// <returns>The winner's result, with the counts and the <see cref="SolverResult{T}.Stages"/> of all.</returns>
    public static SolverResult<T> Then<T>(
        this SolverResult<T> result, SolverOptions options, StageReason reason, Func<SolverOptions, SolverResult<T>> stage)
        where T : IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(stage);
        if (Limit(result, options) != SolverStatus.Running)
            return result;

        var whole = options with { MaxPasses = options.MaxPasses ?? DefaultPasses };
        var next = stage(After(whole, result.Iterations, result.Passes, result.Elapsed));
        var stages = result.History;
        return Choose(result, next, reason) with
        {
            Iterations = result.Iterations + next.Iterations,
            Passes = result.Passes + next.Passes,
            Repairs = result.Repairs + next.Repairs,
            Restarts = result.Restarts + next.Restarts,
            Elapsed = result.Elapsed + next.Elapsed,
            History = stages.AddRange(next.History.Select((one, index) => index == 0 && !stages.IsEmpty ? one with { Reason = reason } : one)),
        };
    }

    /// <summary>Why no further stage may run, or <see cref="SolverStatus.Running"/> if one may.</summary>
    /// <remarks>It reads neither a clock nor a token, so processes that share an objective all get the same answer.</remarks>
    /// <param name="result">The result of the stages so far.</param>
    /// <param name="options">The settings of the whole cascade.</param>
    public static SolverStatus Limit<T>(SolverResult<T> result, SolverOptions options)
        where T : IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(options);
        return IsInterruption(result.LastStatus) ? result.LastStatus
            : result.Iterations >= options.MaxIterations ? SolverStatus.IterationLimit
            : result.Passes >= (options.MaxPasses ?? DefaultPasses) ? SolverStatus.PassLimit
            : SolverStatus.Running;
    }

    /// <summary>The <see cref="SolverOptions.MaxPasses"/> of a stage that is to have at most so many passes of a budget.</summary>
    /// <param name="options">The settings that hold the budget.</param>
    /// <param name="passes">The stage's share.</param>
    public static double Allot(SolverOptions options, double passes)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Math.Min(passes, options.MaxPasses ?? DefaultPasses);
    }

    private static bool IsInterruption(SolverStatus status) =>
        status is SolverStatus.Cancelled or SolverStatus.StoppedByObserver or SolverStatus.TimeLimit;

    private static SolverResult<T> Choose<T>(SolverResult<T> earlier, SolverResult<T> later, StageReason reason)
        where T : IFloatingPointIeee754<T>
    {
        bool isAtMinimum = later.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit;
        bool takesOver = reason == StageReason.Refinement || (isAtMinimum && reason is StageReason.Slow or StageReason.Failed);
        if (takesOver || IsLower(later, earlier))
            return later;

        bool sharesEnd = !earlier.Converged && (reason == StageReason.Slow || IsInterruption(later.Status));
        return sharesEnd ? earlier.EndedAs(later.Status, later.Message, later.Cause) : earlier;
    }

    private static bool IsLower<T>(SolverResult<T> later, SolverResult<T> earlier)
        where T : IFloatingPointIeee754<T>
    {
        if (!T.IsFinite(earlier.Value) || !T.IsFinite(later.Value))
            return !T.IsFinite(earlier.Value);

        // A point that fails its constraints can have any value, so only a clearly smaller violation counts.
        double violation = double.CreateSaturating(earlier.Violation), laterViolation = double.CreateSaturating(later.Violation);
        if ((!earlier.Converged && violation > ClearlyViolated) || (!later.Converged && laterViolation > ClearlyViolated))
            return later.Converged || (!earlier.Converged && laterViolation < violation / 2);

        double fall = double.CreateSaturating(earlier.Value - later.Value);
        double margin = ClearlyLower * Math.Abs(double.CreateSaturating(earlier.Value));
        return earlier.Converged ? fall > margin : fall >= (later.Converged ? -margin : 0);
    }

    /// <summary>What is left of the budget, with observers that count on from what has been spent.</summary>
    internal static TOptions After<TOptions>(TOptions options, long iterations, double passes, TimeSpan elapsed)
        where TOptions : SolverOptions
    {
        return options with
        {
            MaxPasses = options.MaxPasses < passes ? 0 : options.MaxPasses - passes,
            MaxIterations = options.MaxIterations - iterations,
            MaxTime = options.MaxTime < elapsed ? TimeSpan.Zero : options.MaxTime - elapsed,
            Observer = options.Observer is { } observer ? progress => observer(CountedOn(progress)) : null,
            PointObserver = options.PointObserver is { } pointObserver ? (progress, point) => pointObserver(CountedOn(progress), point) : null,
        };

        SolverProgress CountedOn(SolverProgress progress) => progress with
        {
            Iterations = iterations + progress.Iterations,
            Passes = passes + progress.Passes,
            Elapsed = elapsed + progress.Elapsed,
        };
    }
}
