namespace Composable;

/// <summary>
/// Moves to the next point on a linear problem's <see cref="BarrierPath{T}"/>, if that is lower. It
/// does not use the metric's direction.
/// </summary>
[Component(Slot.Step, typeof(BarrierStep<>), "along a barrier's path, by Newton's method")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class BarrierStepAttribute : Attribute;

/// <summary>The component behind <see cref="BarrierStepAttribute"/>.</summary>
internal struct BarrierStep<T> : IProjectedStep, IBarrierStep<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LinearProblem<T> _problem;
    private double _counted;

    public BarrierPath<T>? Path { readonly get; private set; }

    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref TObjective objective)
        where TObjective : IObjective<T> => _problem = (LinearProblem<T>)(object)objective;

    [Hook(Stage.Move)]
    public void Move(ref SolverState<T> state)
    {
        Path ??= new BarrierPath<T>(_problem, state.Constraints, state.Anchor, state.AnchorValue);
        bool hasCandidate = Path.Advance(GapTest<T>.Target(ref state, _problem));
        state.CountPasses(Path.Passes - _counted);
        _counted = Path.Passes;
        if (hasCandidate)
        {
            Path.Candidate.CopyTo(state.Point);
            state.Evaluate(ref _problem);
        }

        if (!(hasCandidate && state.Value <= state.AnchorValue))
            state.ReturnToAnchor();
    }
}

/// <summary>A step that follows a barrier's path.</summary>
[Contract("a step along a barrier's path")]
internal interface IBarrierStep<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The path, once the first step has begun it.</summary>
    BarrierPath<T>? Path { get; }
}
