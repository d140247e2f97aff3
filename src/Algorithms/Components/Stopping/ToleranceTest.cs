namespace Composable;

/// <summary>
/// Stops at <see cref="SolverOptions.Tolerance"/>: on the relative gap (f − f*)/f* if the objective can judge it, as
/// linear problems can, and otherwise on the gradient, confirmed by a Newton step that does not depend on units.
/// </summary>
[Component(Slot.Stopping, typeof(ToleranceTest<>), "the relative gap if the objective can judge it, else the gradient",
    Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ToleranceTestAttribute : Attribute;

/// <summary>The component behind <see cref="ToleranceTestAttribute"/>.</summary>
public struct ToleranceTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private IGapEstimate<T>? _judge;
    private GapTest<T> _gap;
    private GradientTest<T> _gradient;

    /// <summary>Chooses the test.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        // The loop has joined already, unless it is in a library that was compiled with release 0.1.0.
        state.Join(ref objective);
        if (state.IsOnline || !state.TryGetCapability(ref objective, out _judge))
            _gradient = new GradientTest<T>(ref state);
    }

    /// <summary>Ends the run if the accepted point meets the tolerance.</summary>
    [Hook(Stage.Test)]
    public void Test(ref SolverState<T> state)
    {
        if (state.IsEstimate)
            return;
        if (_judge is null)
            _gradient.Test(ref state);
        else
            _gap.Test(ref state, _judge);
    }

    /// <summary>
    /// Where the gradient leaves doubt, or the run is stuck, measures the curvature and tries a Newton step. That ends the
    /// run with the true reason, or sends it on from a better point with its variables rescaled.
    /// </summary>
    [Hook(Stage.Test)]
    public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (_gradient.IsInDoubt)
            _gradient.Examine(ref state, ref objective);
    }
}
