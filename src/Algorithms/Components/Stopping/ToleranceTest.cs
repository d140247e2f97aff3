namespace Composable;

/// <summary>
/// Stops at <see cref="SolverOptions.Tolerance"/>: on the relative gap (f − f*)/f* if the objective can judge it, as
/// linear problems can, and otherwise on the gradient, with the doubts that it leaves settled by the examination.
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

    /// <summary>Calls the examination where the gradient leaves doubt, the run is stuck, or it is about to end.</summary>
    [Hook(Stage.Test)]
    public void Consult<TObjective, TExamination>(ref SolverState<T> state, ref TObjective objective, ref TExamination examination)
        where TObjective : IObjective<T>
        where TExamination : IExamination<T>
    {
        if (_gradient.IsInDoubt)
            _gradient.Examine(ref state, ref objective, ref examination);
    }

    /// <summary>The same with the default examination, for a loop that has none, such as one compiled with release 0.2.0.</summary>
    public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (_gradient.IsInDoubt)
            _gradient.Examine(ref state, ref objective, ref state.Shared<NewtonExamination<T>>());
    }
}
