namespace Composable;

/// <summary>
/// Stops a solve or an inversion when the true residual is at most <see cref="SolverOptions.Tolerance"/>, or when it
/// has long ceased to fall.
/// </summary>
[Component(Slot.Stopping, typeof(ResidualTest<>), "the residual", Tasks = SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ResidualTestAttribute : Attribute;

/// <summary>The component behind <see cref="ResidualTestAttribute"/>.</summary>
public struct ResidualTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A run gives up after this multiple of the passes at its last record, plus the least patience.</summary>
    private const double Patience = 10, LeastPatience = 3000;

    /// <summary>A residual below this share of the record is a new one. A smaller fall may be chance.</summary>
    private const double ClearFall = 0.9;

    /// <summary>A residual within this many roundings of 0 is as small as the arithmetic allows.</summary>
    private const double Roundings = 1000;

    private const string HasStalled =
        "The residual has stopped falling. The system may have no solution, or the matrix may be nearly singular.";

    private double _record;
    private double _passesAtRecord;

    /// <summary>Ends the run if the accepted point meets the tolerance, or progress has ended.</summary>
    [Hook(Stage.Test)]
    public void Test(ref SolverState<T> state)
    {
        if (state.AnchorValue <= ToleranceOf(state.Options))
            state.Stop(SolverStatus.Converged);
        if (state.Epochs == 1 || state.AnchorValue < ClearFall * _record)
        {
            _record = state.AnchorValue;
            _passesAtRecord = state.Passes;
        }

        // The residual of an ill-conditioned system has long plateaus, so patience grows with the work done.
        if (state.Status == SolverStatus.Running && state.Passes >= (Patience * _passesAtRecord) + LeastPatience)
            GiveUp(ref state, _record);
    }

    /// <summary>By default about half the digits.</summary>
    internal static double ToleranceOf(SolverOptions options) => options.Tolerance ?? (typeof(T) == typeof(float) ? 1e-4 : 1e-8);

    /// <summary>Ends a run whose residual will not fall below this record.</summary>
    internal static void GiveUp(ref SolverState<T> state, double record)
    {
        if (record <= Roundings * Precision<T>.Epsilon)
            state.Stop(SolverStatus.PrecisionLimit);
        else
            state.Stop(SolverStatus.Stalled, HasStalled);
    }
}
