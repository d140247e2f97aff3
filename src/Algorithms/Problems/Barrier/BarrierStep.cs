namespace Composable;

/// <summary>Moves to the next point on a linear problem's <see cref="BarrierPath{T}"/>, if that is lower. It does not use the metric's direction.</summary>
[Component(Slot.Step, typeof(BarrierStep<>), "along a barrier's path, by Newton's method")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class BarrierStepAttribute : Attribute;

/// <summary>The component behind <see cref="BarrierStepAttribute"/>.</summary>
internal struct BarrierStep<T> : IProjectedStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LinearProblem<T> _problem;
    private BarrierPath<T>? _path;
    private double _counted;

    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref TObjective objective)
        where TObjective : IObjective<T> => _problem = (LinearProblem<T>)(object)objective;

    /// <summary>A floor that was proved at another point holds for the anchor too.</summary>
    [Hook(Stage.Test)]
    public readonly void Test(ref SolverState<T> state)
    {
        if (_path is null)
            return;
        if (GapTest<T>.CanBeMet(ref state, _problem) && state.AnchorValue - _path.Floor <= GapTest<T>.Target(ref state, _problem))
            state.Stop(SolverStatus.Converged);
        else if (_path.IsAtEnd)
            state.Stop(state.AnchorValue - _path.Floor <= GapTest<T>.NearEnough(ref state, _problem) ? SolverStatus.PrecisionLimit : SolverStatus.Stalled);
        else if (state.Status == SolverStatus.PrecisionLimit)
            state.Stop(SolverStatus.Running);
    }

    [Hook(Stage.Move)]
    public void Move(ref SolverState<T> state)
    {
        _path ??= new BarrierPath<T>(_problem, state.Constraints, state.Anchor, state.AnchorValue);
        _path.Advance(GapTest<T>.Target(ref state, _problem), ref state);
        state.CountPasses(_path.Passes - _counted);
        _counted = _path.Passes;
        _path.Candidate.CopyTo(state.Point);
        state.Evaluate(ref _problem);
        if (!(state.Value <= state.AnchorValue))
            state.ReturnToAnchor();
    }
}
