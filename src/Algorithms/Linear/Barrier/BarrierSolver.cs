namespace Composable;

/// <summary>
/// An outer method that follows a <see cref="BarrierPath{T}"/>: slow, but it reaches the optimum of linear problems that the presets
/// cannot. Its Newton steps lower a smoothed function, so the run's own point moves only when a level ends at a lower one.
/// </summary>
internal static class BarrierSolver
{
    /// <summary>Starts from zero, since a solver that is stuck may have left weights so large that rows have no curvature.</summary>
    public static SolverResult<T> Minimize<T>(LinearProblem<T> problem, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var point = new T[problem.Dimension];
        var state = new SolverState<T>(point.Length, point, options);
        try
        {
            state.Join(ref problem);
            state.UseConstraints(problem);
            state.Evaluate(ref problem);
            if (state.Accept())
                Follow(ref state, problem);

            return state.Finish(nameof(BarrierSolver), point);
        }
        finally
        {
            state.Dispose();
        }
    }

    private static void Follow<T>(ref SolverState<T> state, LinearProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Test(ref state, problem, path: null, hasMoved: true);
        BarrierPath<T>? path = null;
        double counted = 0;
        while (!state.ShouldStop())
        {
            path ??= new BarrierPath<T>(problem, state.Constraints, state.Anchor, state.AnchorValue);
            state.BeginStep();
            bool hasCandidate = path.Advance(GapTest<T>.Target(ref state, problem));
            state.CountPasses(path.Passes - counted);
            counted = path.Passes;
            if (!hasCandidate)
                continue;

            double before = state.AnchorValue;
            path.Candidate.CopyTo(state.Point);
            state.Evaluate(ref problem);
            if (state.Value <= before)
                state.TryMoveAnchor();

            Test(ref state, problem, path, hasMoved: state.AnchorValue < before);
        }
    }

    /// <summary>The lower bound that the path has proved holds for any point, so also for the run's.</summary>
    private static void Test<T>(ref SolverState<T> state, LinearProblem<T> problem, BarrierPath<T>? path, bool hasMoved)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double target = GapTest<T>.Target(ref state, problem);
        var verdict = hasMoved ? GapTest<T>.Judge(ref state, problem, target, thorough: false) : default;
        if (GapTest<T>.CanBeMet(ref state, problem) && (verdict.IsWithinTarget || state.AnchorValue - path?.Floor <= target))
            state.Stop(SolverStatus.Converged, verdict.Note);
        else if (path is { IsAtEnd: true })
            GapTest<T>.StopShort(ref state, problem, target);
    }
}
