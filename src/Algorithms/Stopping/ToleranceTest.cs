namespace Composable;

/// <summary>
/// Stops at <see cref="SolverOptions.Tolerance"/>: on the relative gap (f − f*)/f* if the objective can judge it, as linear problems can,
/// and otherwise on the gradient. Rescaling a variable cannot make either test pass early.
/// </summary>
[Component(Slot.Stopping, typeof(ToleranceTest<>), "the relative gap if the objective can judge it, else the gradient", Online = true)]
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
        state.Join(Capability.Of<TObjective, ISharedObjective>(objective)?.Ballot);
        _judge = state.IsOnline ? null : Capability.Of<TObjective, IGapEstimate<T>>(objective);
        if (_judge is null)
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
}
