namespace Composable;

/// <summary>No update: H stays at the initial metric, which makes a first-order method.</summary>
[Component(Slot.Metric, typeof(IdentityMetric<>), "none beyond the initial metric", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class IdentityMetricAttribute : Attribute;

/// <summary>The component behind <see cref="IdentityMetricAttribute"/>.</summary>
public readonly struct IdentityMetric<T> : IFixedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes −H₀·g.</summary>
    [Hook(Stage.Direction)]
    public void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        Vectors.Scale<T>(state.Gradient, -1, state.Direction);
        initial.Apply(state.Direction);
    }
}
