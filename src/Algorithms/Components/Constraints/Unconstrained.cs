namespace Composable;

/// <summary>No L1 penalty and no bounds. A problem that has either is refused, never solved without.</summary>
[Component(Slot.Constraint, typeof(Unconstrained<>), "none", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class UnconstrainedAttribute : Attribute;

/// <summary>The component behind <see cref="UnconstrainedAttribute"/>.</summary>
public readonly struct Unconstrained<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Throws if there is a penalty or a bound.</summary>
    [Hook(Stage.Initialize)]
    public void Refuse<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        bool hasPenalty = state.TryGetCapability(ref objective, out IL1Penalty<T>? penalty) && penalty.HasL1Penalty;
        if (hasPenalty || state.Options.Bounds is not null)
        {
            throw new NotSupportedException(
                $"This solver cannot honour {(state.Options.Bounds is null ? "an L1 penalty" : "bounds")}. "
                + "Declare it with [ActiveSet] if it has a line search, or [Proximal] if it is first-order, "
                + "or use LbfgsSolver or SagaSolver, which the command line calls lbfgs and saga.");
        }
    }
}
