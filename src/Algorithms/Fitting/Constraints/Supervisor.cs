namespace Composable;

/// <summary>The budget, observers and checkpoints of a run that has a loop of its own and no <see cref="SolverState{T}"/>.</summary>
internal sealed class Supervisor
{
    private Budget _budget;

    public SolverOptions Options => _budget.Options;

    public long Iterations { get; private set; }

    public Interruption Interruption => _budget.Interruption;

    /// <summary>The status of a run whose factorisation was interrupted.</summary>
    public SolverStatus InterruptedAs => Options.CancellationToken.IsCancellationRequested ? SolverStatus.Cancelled : SolverStatus.TimeLimit;

    public void Start(SolverOptions options, double defaultPasses)
    {
        _budget = new Budget(options);
        _budget.UseDefaultPasses(defaultPasses);
        Iterations = 0;
    }

    /// <summary>Lets go of the options, and so of all that their observers hold.</summary>
    public void Release() => _budget = default;

    public void CountPasses(double passes) => _budget.CountPasses(passes);

    public void CountStep() => Iterations++;

    /// <summary>Shows a point to the observers. Returns why the run must end there, or <see cref="SolverStatus.Running"/>.</summary>
    public SolverStatus Report(ReadOnlySpan<double> point, double value, double gradientNorm)
    {
        if (Options.Checkpoint is { } checkpoint && Iterations > 0 && _budget.IsCheckpointDue)
        {
            checkpoint(point.ToArray());
            _budget.NoteCheckpoint();
        }

        var progress = new SolverProgress
        {
            Value = value,
            GradientNorm = gradientNorm,
            Iterations = Iterations,
            Passes = _budget.Passes,
            Elapsed = _budget.Elapsed,
        };
        bool goesOn = Options.Observer?.Invoke(progress) ?? true;
        goesOn &= Options.PointObserver?.Invoke(progress, point) ?? true;
        return _budget.Check(Iterations, goesOn);
    }

    /// <summary>A result with the run's counts.</summary>
    public SolverResult<double> Result(string solver, Ending ending, double[] point, double value, double gradientNorm) => new()
    {
        Point = point,
        Value = value,
        GradientNorm = gradientNorm,
        Status = ending.Status,
        Cause = ending.Cause,
        Message = ending.Message ?? StatusMessages.Describe(ending.Status),
        Solver = solver,
        Iterations = Iterations,
        Passes = _budget.Passes,
        Elapsed = _budget.Elapsed,
    };
}

/// <summary>Why a run ends. The default says that it goes on, and without a message the status's usual one is given.</summary>
internal readonly record struct Ending(SolverStatus Status, string? Message = null, StopCause Cause = StopCause.None)
{
    public bool IsFinal => Status != SolverStatus.Running;
}
