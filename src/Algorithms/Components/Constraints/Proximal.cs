namespace Composable;

/// <summary>
/// Honours an L1 penalty and bounds in a first-order method: each step ends by shrinking the variables towards exact
/// zeros and clamping them (Xiao and Zhang 2014). With constraints a step costs d, even on sparse rows.
/// </summary>
[Component(Slot.Constraint, typeof(Proximal<>), "L1 and bounds by a proximal step", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ProximalAttribute : Attribute;

/// <summary>The component behind <see cref="ProximalAttribute"/>.</summary>
[Requires(typeof(IFixedMetric), "shrinking each variable by itself is right only for a diagonal metric")]
[Requires(typeof(IScheduledStep), "it shrinks by the step's size")]
[Requires(typeof(ILastIterate), "an average of iterates has no exact zeros")]
public readonly struct Proximal<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Takes on the constraints.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        state.TryGetCapability(ref objective, out IL1Penalty<T>? penalty);
        state.UseConstraints(penalty);
    }

    /// <summary>Shrinks and clamps the point.</summary>
    [Hook(Stage.Track)]
    public void Shrink<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        if (!state.Constraints.IsActive)
            return;

        var weights = state.Constraints.L1Weights;
        var lower = state.Constraints.Lower;
        var upper = state.Constraints.Upper;
        var point = state.Point;
        T step = (state.StepSize * initial.Scale).To<T>();

        // x − clamp(x, −r, r) is the soft threshold. The last variable has a scale of its own, so the vectors stop short of it.
        int j = 0;
        for (; j + Vector<T>.Count < point.Length; j += Vector<T>.Count)
        {
            var values = new Vector<T>(point[j..]);
            var reach = step * new Vector<T>(weights[j..]);
            var shrunk = values - Vector.ClampNative(values, -reach, reach);
            Vector.ClampNative(shrunk, new(lower[j..]), new(upper[j..])).CopyTo(point[j..]);
        }

        for (; j < point.Length; j++)
        {
            T reach = weights[j] * (j + 1 < point.Length ? step : (state.StepSize * initial.LastScale).To<T>());
            point[j] = T.Clamp(point[j] - T.Min(T.Max(point[j], -reach), reach), lower[j], upper[j]);
        }
    }
}
