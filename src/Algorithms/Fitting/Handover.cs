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
        if (first.Status is not (SolverStatus.Stalled or SolverStatus.Diverged or SolverStatus.PassLimit or SolverStatus.IterationLimit))
            return first;
        if (Relay.Rest(options, first) is not { } rest)
            return first;

        // A solver that is stuck may have left weights so large that rows have no curvature, so the barrier starts afresh.
        var point = new T[problem.Dimension];
        var second = BarrierSolver.Minimize(problem, point, new(rest), point);
        var kept = second.Converged || !(first.Value < second.Value) ? second : first;
        return Relay.Total(kept, first, second) with { Status = second.Status, Message = second.Message };
    }
}
