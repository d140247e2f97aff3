using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>Runs a solver on a function without a gradient. The generated <c>Minimize</c> calls this.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FiniteDifferences
{
    /// <summary>A central difference has two thirds of the digits, so the default tolerances are wider than for a gradient.</summary>
    private const double DoubleTolerance = 1e-7, FloatTolerance = 1e-3;

    /// <summary>Each run after the first has steps that suit the point where the last one ended. Two are nearly always enough.</summary>
    private const int MostRuns = 6;

    private const string Advice = "If it is smooth, write it as an [Objective], which has exact derivatives.";

    /// <summary>Runs the solver, and again with new steps until a run confirms the one before.</summary>
    /// <exception cref="ArgumentException">The start is empty or not finite, or the bounds are for another length.</exception>
    public static SolverResult<T> Minimize<T>(
        Func<ReadOnlySpan<T>, T> function,
        ReadOnlySpan<T> start,
        SolverOptions options,
        T[]? destination,
        Func<IObjective<T>, T[], SolverOptions, T[]?, SolverResult<T>> solver)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(solver);
        double tolerance = options.Tolerance ?? (typeof(T) == typeof(float) ? FloatTolerance : DoubleTolerance);
        var objective = new DifferencedFunction<T>(function, start.Length, options.Bounds);
        var watch = new CrawlWatch<T>(objective, options);
        options = options with { Tolerance = tolerance, Observer = null, PointObserver = watch.Observe };

        var result = Run(start.ToArray(), options, destination);
        bool hasGained = true;
        for (int run = 1; result.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled; run++)
        {
            double surveyed = objective.SurveyPasses;
            var verdict = objective.Survey(result.Point, tolerance);
            result = result with { Passes = result.Passes + objective.SurveyPasses - surveyed };
            bool isConfirmed = run > 1 && result.Converged && verdict == DifferenceVerdict.Settled;
            if (isConfirmed || !hasGained || run == MostRuns)
                return Conclude(result, verdict);

            if (Cascade.Limit(result, options) is not SolverStatus.Running and var limit)
                return result.Converged && verdict == DifferenceVerdict.Settled ? result : result.EndedAs(limit);

            var before = result;
            result = before.Then(options, StageReason.Refinement, rest => Run(before.Point, rest, before.Point));
            hasGained = (before.Value - result.Value).ToDouble() > tolerance * Math.Abs(before.Value.ToDouble());
        }

        return result;

        // A run that the watch stops has stalled. Only the caller's observers can end the cascade.
        SolverResult<T> Run(T[] from, SolverOptions own, T[]? to)
        {
            var one = solver(objective, from, own, to);
            return one.Status == SolverStatus.StoppedByObserver && watch.HasStopped ? one with { Status = SolverStatus.Stalled } : one;
        }
    }

    private static SolverResult<T> Conclude<T>(SolverResult<T> result, DifferenceVerdict verdict)
        where T : IFloatingPointIeee754<T> => verdict switch
        {
            DifferenceVerdict.Settled when result.Converged => result,
            DifferenceVerdict.Unsettled => result.EndedAs(
                SolverStatus.Stalled, "Differences give no step that lowers the function. It may have a kink, a jump or noise here. " + Advice),
            _ => result.EndedAs(
                SolverStatus.PrecisionLimit,
                "The error of the function's differences hides any further progress, and the tolerance is not met. " + Advice),
        };
}
