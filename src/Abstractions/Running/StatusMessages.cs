namespace Composable;

internal static class StatusMessages
{
    public static string Describe(SolverStatus status) => status switch
    {
        SolverStatus.Converged => "The tolerance was met.",
        SolverStatus.PrecisionLimit => "Rounding error hides any further progress, and the tolerance is not met.",
        SolverStatus.Stalled => "No step lowers the objective. Check that the gradient is right and the objective smooth.",
        SolverStatus.Diverged => "The objective diverged; the point is the last good one. The step may be too large.",
        SolverStatus.InvalidStart => "The objective or its gradient is not finite at the start.",
        SolverStatus.IterationLimit => "The limit on iterations was reached before the tolerance.",
        SolverStatus.PassLimit => "The limit on passes was reached before the tolerance.",
        SolverStatus.TimeLimit => "The time limit was reached before the tolerance.",
        SolverStatus.Cancelled => "The run was cancelled.",
        SolverStatus.StoppedByObserver => "The observer stopped the run.",
        SolverStatus.NotPositiveDefinite => "The matrix is not positive definite.",
        SolverStatus.Infeasible => "No point near this one meets the constraints.",
        _ => "The run has not ended.",
    };
}
