using System.Diagnostics.CodeAnalysis;

namespace Composable;

/// <summary>
/// The step ε₀T₀/(T₀ + t) at step t (Mokhtari and Ribeiro 2015), which lets the noise of a minibatch gradient die away.
/// </summary>
[Component(Slot.Step, typeof(DecayingStep<>), "decaying as 1/t", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[SuppressMessage("Composable", "CMP014", Justification = "Only the review of an epoch changes it, and an online run has none.")]
public sealed class DecayingStepAttribute : Attribute
{
    /// <summary>The first step size, ε₀. The default is 0.1.</summary>
    [Setting(0.1, Above = 0, Option = "Step")]
    public double Initial { get; set; }

    /// <summary>The steps after which the size has halved, T₀. By default those of an epoch, and at least 100.</summary>
    [Setting(0, Above = 0, Option = "HalvingTime")]
    public double HalvingTime { get; set; }

    /// <summary>
    /// Whether an epoch that gives back a tenth of all progress is undone, and ε₀ cut to a third until good epochs
    /// restore it. A heuristic; the default is false, and that is then done only to an epoch that blows up.
    /// </summary>
    [Setting(false)]
    public bool Guarded { get; set; }
}

/// <summary>The component behind <see cref="DecayingStepAttribute"/>.</summary>
[Caution(typeof(IExactEstimator), "there is no noise to damp, so a shrinking step only slows the run. Use [WolfeLineSearch]")]
public struct DecayingStep<T>(double initial, double halvingTime, bool guarded) : IScheduledStep, IComparingStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Noise makes some epochs rise, so one may give back this share of all progress before it is undone.</summary>
    private const double ToleratedSetback = 0.1;

    /// <summary>An epoch has blown up if it rises by this many times the size of the start's value and all progress.</summary>
    private const double BlowUp = 100;

    /// <summary>The factors of ε₀ after a good epoch and an undone one: five good ones make up for a cut.</summary>
    private const double Growth = 1.25, Cut = 3;

    /// <summary>With short epochs the step would otherwise decay before the run has got anywhere.</summary>
    private const int LeastHalvingTime = 100;

    private double _share = 1;
    private double _progress;
    private double _startSize;

    /// <summary>Undoes an epoch that blew up or, if guarded, one that went wrong.</summary>
    [Hook(Stage.Review)]
    public void Review(ref SolverState<T> state)
    {
        if (state.Epochs == 0)
        {
            _startSize = Math.Abs(state.Value);
            return;
        }

        double decrease = state.AnchorValue - state.Value;
        double tolerated = guarded ? ToleratedSetback * _progress : BlowUp * (_startSize + Math.Abs(_progress));
        if (decrease >= -tolerated - Precision<T>.Noise(state.AnchorValue) && double.IsFinite(decrease))
        {
            _progress += decrease;
            _share = Math.Min(1, Growth * _share);
            return;
        }

        state.Undo();
        _share /= Cut;
    }

    /// <summary>Sets the step size.</summary>
    [Hook(Stage.Schedule)]
    public readonly void Schedule(ref SolverState<T> state)
    {
        double time = halvingTime > 0 ? halvingTime : Math.Max(LeastHalvingTime, state.EpochLength);
        state.StepSize = _share * initial * time / (time + (state.Iterations - 1));
    }

    /// <summary>x ← x + η·d.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, state.StepSize, state.Direction);
}
