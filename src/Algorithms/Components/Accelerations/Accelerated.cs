namespace Composable;

/// <summary>
/// Nesterov momentum for a projection (Gower, Hanzely, Richtárik and Stich 2018, Algorithms 1 and 2). With the right μ and ν the
/// iterations needed fall from 1/μ to √(ν/μ). <see cref="AccelerationParameters"/> has the paper's choices.
/// </summary>
[Component(Slot.Acceleration, typeof(Accelerated<>), "Nesterov momentum", Tasks = SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AcceleratedAttribute : Attribute
{
    /// <summary>
    /// The parameter μ, at most 1/ν; at 1/ν the method is the plain one. By default it is estimated from the rate of
    /// progress.
    /// </summary>
    [Setting(0, Above = 0, AtMost = 1, Option = "Mu")]
    public double Mu { get; set; }

    /// <summary>The parameter ν. By default it starts a little above its lower bound, rows over sketch columns.</summary>
    [Setting(0, AtLeast = 1, Option = "Nu")]
    public double Nu { get; set; }

    /// <summary>
    /// Whether to go back and raise ν when the error grows. The default is true; false is the paper's algorithm, which
    /// can diverge.
    /// </summary>
    [Setting(true, Option = "Monitored")]
    public bool Monitored { get; set; }
}

/// <summary>The component behind <see cref="AcceleratedAttribute"/>.</summary>
public struct Accelerated<T>(double mu, double nu, bool monitored)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _momentum;
    private Buffer<T> _checkpoint;
    private AccelerationTuner _tuner;
    private double _misfit;

    /// <summary>Takes room for the momentum.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _momentum = state.Reserve<T>(state.Dimension);
        _checkpoint = state.Reserve<T>(state.Dimension);
        Restart(ref state);
    }

    /// <summary>Judges the epoch by its corrections, and adjusts μ and ν.</summary>
    [Hook(Stage.Review)]
    public void Review(ref SolverState<T> state)
    {
        // The projection restarts the run when it changes its norm, and μ and ν depend on the norm.
        if (state.WasUndone)
        {
            Restart(ref state);
        }
        else if (state.Epochs > 0)
        {
            var verdict = _tuner.Observe(_misfit / state.StepsInEpoch, state.StepsInEpoch);
            if (verdict == TunerVerdict.Progress)
                state.Point.CopyTo(_checkpoint);
            if (verdict == TunerVerdict.GoBack)
            {
                state.RestartFrom(_checkpoint);
                state.Point.CopyTo(_momentum);
            }
        }

        _misfit = 0;
    }

    /// <summary>Moves the point to its mix with the momentum, where the projection is taken.</summary>
    [Hook(Stage.Schedule)]
    public readonly void Mix(ref SolverState<T> state) => _tuner.Coefficients.Mix<T>(state.Point, _momentum);

    /// <summary>Adds the correction to the momentum.</summary>
    [Hook(Stage.Move)]
    public void Move<TProjection>(ref TProjection projection)
        where TProjection : IProjection<T>
    {
        projection.AddCorrection(_momentum, _tuner.Coefficients.Gamma);
        _misfit += projection.Misfit;
    }

    private void Restart(ref SolverState<T> state)
    {
        _tuner = new AccelerationTuner(mu, nu, (double)state.Rows / state.Sketch.Capacity, monitored);
        state.Point.CopyTo(_momentum);
        state.Point.CopyTo(_checkpoint);
    }
}
