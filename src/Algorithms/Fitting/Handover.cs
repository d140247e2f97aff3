using Composable.Presets;

namespace Composable;

/// <summary>
/// Passes a fit that a fast solver cannot finish to <see cref="BarrierSolver"/>. To the caller the
/// two are one run with one budget.
/// </summary>
internal static class Handover
{
    /// <summary>
    /// The barrier method takes about this many direct solves. The fast solver gets as long first,
    /// so at most half the time is lost.
    /// </summary>
    private const double SolvesOfABarrier = 40;

    /// <summary>Well-behaved problems end within this many passes, and a barrier's line searches alone take about as many.</summary>
    private const double LeastPatience = 300;

    /// <summary>Half the default budget, so that the barrier always has some.</summary>
    private const double MostPatience = 5000;

    /// <summary>
    /// The solvers of narrow problems factor a Hessian every few steps, which no pass shows.
    /// Well-behaved ones end within a few dozen.
    /// </summary>
    private const long StepsOfANarrowFit = 100;

    /// <summary>The budget of a fit whose options set none.</summary>
    private const double DefaultPasses = 10_000;

    /// <summary>The options of the fast solver.</summary>
    public static SolverOptions First<T>(LinearProblem<T> problem, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!problem.DirectSolve.IsPossible)
            return options;
        double patience = Math.Clamp(SolvesOfABarrier * problem.DirectSolve.Passes, LeastPatience, MostPatience);
        return options with
        {
            MaxPasses = Math.Min(options.MaxPasses ?? patience, patience),
            MaxIterations = problem.IsNarrow
                ? Math.Min(options.MaxIterations ?? StepsOfANarrowFit, StepsOfANarrowFit)
                : options.MaxIterations,
        };
    }

    /// <summary>Runs the barrier method if the fast solver is stuck, or has used up only its share of the budget.</summary>
    public static SolverResult<T> Finish<T>(LinearProblem<T> problem, SolverOptions options, SolverResult<T> first)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double passesLeft = (options.MaxPasses ?? DefaultPasses) - first.Passes;
        if (first.Status is not (SolverStatus.Stalled or SolverStatus.Diverged or SolverStatus.PassLimit or SolverStatus.IterationLimit))
            return first;
        if (passesLeft <= 0 || first.Iterations >= options.MaxIterations)
            return first;

        var rest = new BarrierSolver.Options(options)
        {
            MaxPasses = passesLeft,
            MaxIterations = options.MaxIterations - first.Iterations,
            MaxTime = options.MaxTime < first.Elapsed ? TimeSpan.Zero : options.MaxTime - first.Elapsed,
            Observer = options.Observer is { } observer ? Continued(observer, first) : null,
            PointObserver = options.PointObserver is { } pointObserver ? Continued(pointObserver, first) : null,
        };

        // A solver that is stuck may have left weights so large that rows have no curvature, so the barrier starts afresh.
        var point = new T[problem.Dimension];
        var second = BarrierSolver.Minimize(problem, point, rest, point);
        return (second.Converged || !(first.Value < second.Value) ? second : first) with
        {
            Status = second.Status,
            Message = second.Message,
            Iterations = first.Iterations + second.Iterations,
            Passes = first.Passes + second.Passes,
            Repairs = first.Repairs + second.Repairs,
            Restarts = first.Restarts + second.Restarts,
            Elapsed = first.Elapsed + second.Elapsed,
        };
    }

    private static Func<SolverProgress, bool> Continued<T>(Func<SolverProgress, bool> observer, SolverResult<T> first)
        where T : IFloatingPointIeee754<T> => progress => observer(After(first, progress));

    private static Func<SolverProgress, ReadOnlySpan<double>, bool> Continued<T>(
        Func<SolverProgress, ReadOnlySpan<double>, bool> observer, SolverResult<T> first)
        where T : IFloatingPointIeee754<T> => (progress, point) => observer(After(first, progress), point);

    private static SolverProgress After<T>(SolverResult<T> first, SolverProgress progress)
        where T : IFloatingPointIeee754<T> => progress with
        {
            Iterations = first.Iterations + progress.Iterations,
            Passes = first.Passes + progress.Passes,
            Elapsed = first.Elapsed + progress.Elapsed,
        };
}
