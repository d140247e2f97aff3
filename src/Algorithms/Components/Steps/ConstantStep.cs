namespace Composable;

/// <summary>The same step size throughout. It has to be tuned to the problem.</summary>
[Component(Slot.Step, typeof(ConstantStep<>), "constant", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ConstantStepAttribute : Attribute
{
    /// <summary>The step size η. The default is 0.01.</summary>
    [Setting(0.01, Above = 0, Option = "Step")]
    public double Size { get; set; }
}

/// <summary>The component behind <see cref="ConstantStepAttribute"/>.</summary>
[Caution(typeof(IBatchGradient), "its noise never fades, so the run hovers above the optimum. Use [DecayingStep], or [Svrg]")]
public readonly struct ConstantStep<T>(double size) : IScheduledStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Sets the step size.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => state.StepSize = size;

    /// <summary>x ← x + η·d.</summary>
    [Hook(Stage.Move)]
    public void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, state.StepSize, state.Direction);
}
