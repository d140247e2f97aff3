namespace Composable;

/// <summary>Stops on the lower bound that a <see cref="BarrierPath{T}"/> has proved, which holds for any point.</summary>
[Component(Slot.Stopping, typeof(BarrierTest<>), "the gap to the barrier's lower bound")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class BarrierTestAttribute : Attribute;

/// <summary>The component behind <see cref="BarrierTestAttribute"/>.</summary>
internal readonly struct BarrierTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Hook(Stage.Test)]
    public static void Test<TObjective, TStep>(ref SolverState<T> state, ref TObjective objective, ref TStep step)
        where TObjective : IGapEstimate<T>
        where TStep : IBarrierStep<T>
    {
        // The anchor stays where it is while a level lasts, which the loop would take for the limit of precision.
        state.Stop(SolverStatus.Running);
        double target = GapTest<T>.Target(ref state, objective);
        double gap = state.AnchorValue - (step.Path?.Floor ?? double.NegativeInfinity);
        var verdict = state.Decrease > 0 ? GapTest<T>.Judge(ref state, objective, target, thorough: false) : default;
        if (GapTest<T>.CanBeMet(ref state, objective) && (verdict.IsWithinTarget || gap <= target))
            state.Stop(SolverStatus.Converged, verdict.Note);
        else if (step.Path?.IsAtEnd == true)
            GapTest<T>.StopShort(ref state, objective, target);
    }
}
