namespace Composable;

/// <summary>
/// Leaves the examination out, and saves its passes. <see cref="SolverStatus.Converged"/> then means only that the gradient is
/// small, as it also is on a saddle, on a plateau and in tiny units.
/// </summary>
[Component(Slot.Examination, typeof(NoExamination<>), "none", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NoExaminationAttribute : Attribute;

/// <summary>The component behind <see cref="NoExaminationAttribute"/>.</summary>
public readonly struct NoExamination<T> : IExamination<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <inheritdoc/>
    public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective, Occasion occasion)
        where TObjective : IObjective<T>
    {
        if (new Tolerances<T>(state.Options.Tolerance).IsSmall(ref state))
            state.Stop(SolverStatus.Converged);
        else if (occasion == Occasion.Stuck && state.Status == SolverStatus.Running)
            state.Stop(SolverStatus.Stalled);
    }

    /// <inheritdoc/>
    public bool Confirm<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> start, bool isModelSound)
        where TObjective : IObjective<T> => false;
}
