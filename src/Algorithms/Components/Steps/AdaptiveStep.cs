namespace Composable;

/// <summary>
/// A step that tunes itself from the objective at each epoch's start, which a variance-reduced estimator has anyway.
/// After an epoch that lowers it the step grows by a quarter; otherwise the epoch is undone, the step cut to a third
/// and the metric cleared. With a metric that learns, the step instead follows the slope that is left along the epoch's
/// move, and the metric outlasts a single failure. In a <see cref="BatchNote.IsWide">wide</see> run an epoch starts with a whole step,
/// each later one is shorter and is checked against the next batch, and epochs shrink while those do harm. A heuristic, from none of the papers.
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
public struct AdaptiveStep<T>(double initial) : IScheduledStep, IPacingStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Slow growth and a sharp cut, so that about one epoch in six is undone at the largest stable step.</summary>
    private const double Growth = 1.25, Cut = 3;

    /// <summary>By then the step has shrunk by 28 orders of magnitude, so its size is not the cause.</summary>
    private const int MostFailuresInARow = 60;

    /// <summary>A wide run's pairs are exact, so they outlast this many failures in a row.</summary>
    private const int PacedFailures = 3;

    /// <summary>The growth after an epoch that leaves its whole slope, and the least after one that overshoots.</summary>
    private const double MostGrowth = 4, LeastGrowth = 0.5;

    private EpochPace<T> _pace;
    private double _largest;
    private int _failures;
    private bool _isMetricLearnt;

    /// <summary>Sets the first step size.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        state.StepSize = initial;
        _largest = double.PositiveInfinity;
        if (state.Shared<BatchNote>().IsWide)
            _pace = new EpochPace<T>(ref state, initial);
    }

    /// <summary>Caps the step at 1, which is Newton's when H has learnt the inverse Hessian.</summary>
    [Hook(Stage.Initialize, With = [typeof(ILearningMetric)])]
    public void CapAtNewtonStep()
    {
        _largest = Math.Max(1, initial);
        _isMetricLearnt = true;
    }

    /// <summary>Keeps or undoes the epoch, and adjusts the step.</summary>
    [Hook(Stage.Review)]
    public void Review(ref SolverState<T> state)
    {
        if (state.Epochs == 0)
            return;

        bool isLow = state.Value <= state.AnchorValue + Precision<T>.Noise(state.AnchorValue);
        isLow = isLow && double.IsFinite(state.Value + Vectors.Norm<T>(state.Gradient));
        if (_pace.IsUsed)
            _pace.Review(ref state, isLow);
        else
            state.StepSize = isLow ? Math.Min(NextGrowth(ref state) * state.StepSize, _largest) : state.StepSize / Cut;

        if (isLow)
        {
            _failures = 0;
            return;
        }

        // One failure is most often a noisy batch, and what the metric has learnt is worth keeping.
        if (_pace.IsUsed ? _failures < PacedFailures : _isMetricLearnt && _failures == 0 && double.IsFinite(state.Value))
            state.Reject();
        else
            state.Undo();

        _failures++;
        if (_failures == MostFailuresInARow)
            state.Stop(SolverStatus.Stalled);
    }

    /// <summary>In a wide run, holds the epoch's move against the new batch.</summary>
    [Hook(Stage.Estimate, With = [typeof(IStochasticEstimator), typeof(IYieldingSketch)])]
    public void CheckMove(ref SolverState<T> state)
    {
        if (_pace.IsUsed)
            _pace.Check(ref state);
    }

    /// <summary>In a wide run, adds the step to the epoch's move.</summary>
    [Hook(Stage.Track, With = [typeof(IStochasticEstimator), typeof(IYieldingSketch)])]
    public void TrackMove(ref SolverState<T> state)
    {
        if (_pace.IsUsed)
            _pace.Track(ref state);
    }

    /// <summary>x ← x + η·d.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, state.StepSize, state.Direction);

    /// <summary>
    /// The share ρ of the slope that is left along the epoch's move is near 1 if the steps were far too short, and negative if
    /// they overshot or were mostly noise. The step grows by 4^ρ.
    /// </summary>
    private readonly double NextGrowth(ref SolverState<T> state)
    {
        if (!_isMetricLearnt || state.Constraints.IsActive)
            return Growth;

        // The epoch's last direction is spent, so that buffer can serve as scratch.
        var move = state.Direction;
        Vectors.Subtract<T>(state.Point, state.Anchor, move);
        double slope = Vectors.Dot<T>(state.AnchorGradient, move);
        double left = Vectors.Dot<T>(state.Gradient, move) / slope;
        return slope < 0 && double.IsFinite(left) ? Math.Clamp(Math.Pow(MostGrowth, left), LeastGrowth, MostGrowth) : Growth;
    }
}
