namespace Composable;

/// <summary>The exact gradient of the whole objective at every step.</summary>
[Component(Slot.Estimator, typeof(FullGradient<>), "the full gradient")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class FullGradientAttribute : Attribute;

/// <summary>The component behind <see cref="FullGradientAttribute"/>.</summary>
public readonly struct FullGradient<T> : IExactEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Evaluates the point, unless a line search already has.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!state.IsEvaluated)
            state.Evaluate(ref objective);
    }
}
