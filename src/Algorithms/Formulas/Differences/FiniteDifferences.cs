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

        var result = solver(objective, start.ToArray(), options, destination);
        bool hasGained = true;
        for (int run = 1; HasComeToRest(result.Status, watch.HasStopped); run++)
        {
            double surveyed = objective.SurveyPasses;
            var verdict = objective.Survey(result.Point, tolerance);
            result = result with { Passes = result.Passes + objective.SurveyPasses - surveyed };
            bool isConfirmed = run > 1 && result.Converged && verdict == DifferenceVerdict.Settled;
            if (isConfirmed || !hasGained || run == MostRuns)
                return Conclude(result, verdict);

            if (Relay.Rest(options, result) is not { } rest)
                return result.Converged && verdict == DifferenceVerdict.Settled ? result : Relay.OutOfBudget(options, result);

            var next = solver(objective, result.Point, rest, result.Point);
            hasGained = (result.Value - next.Value).ToDouble() > tolerance * Math.Abs(result.Value.ToDouble());
            result = Relay.Total(next, result, next);
        }

        return result;
    }

    private static bool HasComeToRest(SolverStatus status, bool isCrawling) =>
        status is SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled
        || (status == SolverStatus.StoppedByObserver && isCrawling);

    private static SolverResult<T> Conclude<T>(SolverResult<T> result, DifferenceVerdict verdict)
        where T : IFloatingPointIeee754<T> => verdict switch
        {
            DifferenceVerdict.Settled when result.Converged => result,
            DifferenceVerdict.Unsettled => result with
            {
                Status = SolverStatus.Stalled,
                Message = "Differences give no step that lowers the function. It may have a kink, a jump or noise here. " + Advice,
            },
            _ => result with
            {
                Status = SolverStatus.PrecisionLimit,
                Message = "The error of the function's differences hides any further progress, and the tolerance is not met. " + Advice,
            },
        };
}
