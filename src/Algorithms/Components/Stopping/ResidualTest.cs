namespace Composable;

/// <summary>
/// Stops a solve or an inversion when the true residual is at most <see cref="SolverOptions.Tolerance"/>, or when it has long ceased to fall.
/// </summary>
[Component(Slot.Stopping, typeof(ResidualTest<>), "the residual", Tasks = SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ResidualTestAttribute : Attribute;

/// <summary>The component behind <see cref="ResidualTestAttribute"/>.</summary>
public struct ResidualTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LeastPatience = 3000;

    private double _record;
    private double _passesAtRecord;

    /// <summary>Ends the run if the accepted point meets the tolerance, or progress has ended.</summary>
    [Hook(Stage.Test)]
    public void Test(ref SolverState<T> state)
    {
        if (state.AnchorValue <= (state.Options.Tolerance ?? (typeof(T) == typeof(float) ? 1e-4 : 1e-8)))
            state.Stop(SolverStatus.Converged);
        if (state.Epochs == 1 || state.AnchorValue < 0.9 * _record)
            (_record, _passesAtRecord) = (state.AnchorValue, state.Passes);

        // The residual of an ill-conditioned system has long plateaus, so patience grows with the work done.
        if (state.Status != SolverStatus.Running || state.Passes < (10 * _passesAtRecord) + LeastPatience)
            return;

        if (_record <= 1000 * Precision<T>.Epsilon)
            state.Stop(SolverStatus.PrecisionLimit);
        else
            state.Stop(SolverStatus.Stalled, "The residual has stopped falling. The system may have no solution, or the matrix may be nearly singular.");
    }
}
