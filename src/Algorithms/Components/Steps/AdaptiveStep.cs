namespace Composable;

/// <summary>
/// A step that tunes itself from the objective at each epoch's start, which a variance-reduced estimator has anyway.
/// After an epoch that lowers it the step grows by a quarter; otherwise the epoch is undone, the step cut to a third
/// and the metric cleared. A heuristic, from none of the papers.
/// </summary>
[Component(Slot.Step, typeof(AdaptiveStep<>), "adaptive")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdaptiveStepAttribute : Attribute
{
    /// <summary>The first step size. The default is 0.1.</summary>
    [Setting(0.1, Above = 0, Option = "Step")]
    public double Initial { get; set; }
}

/// <summary>The component behind <see cref="AdaptiveStepAttribute"/>.</summary>
public struct AdaptiveStep<T>(double initial) : IScheduledStep, IComparingStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Slow growth and a sharp cut, so that about one epoch in six is undone at the largest stable step.</summary>
    private const double Growth = 1.25, Cut = 3;

    /// <summary>By then the step has shrunk by 28 orders of magnitude, so its size is not the cause.</summary>
    private const int MostFailuresInARow = 60;

    private double _largest;
    private int _failures;

    /// <summary>Sets the first step size.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        state.StepSize = initial;
        _largest = double.PositiveInfinity;
    }

    /// <summary>Caps the step at 1, which is Newton's when H has learnt the inverse Hessian.</summary>
    [Hook(Stage.Initialize, With = [typeof(ILearningMetric)])]
    public void CapAtNewtonStep() => _largest = Math.Max(1, initial);

    /// <summary>Keeps or undoes the epoch, and adjusts the step.</summary>
    [Hook(Stage.Review)]
    public void Review(ref SolverState<T> state)
    {
        if (state.Epochs == 0)
            return;

        bool isLow = state.Value <= state.AnchorValue + Precision<T>.Noise(state.AnchorValue);
        if (isLow && double.IsFinite(state.Value + Vectors.Norm<T>(state.Gradient)))
        {
            state.StepSize = Math.Min(Growth * state.StepSize, _largest);
            _failures = 0;
            return;
        }

        state.Undo();
        state.StepSize /= Cut;
        _failures++;
        if (_failures == MostFailuresInARow)
            state.Stop(SolverStatus.Stalled);
    }

    /// <summary>x ← x + η·d.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, state.StepSize, state.Direction);
}
