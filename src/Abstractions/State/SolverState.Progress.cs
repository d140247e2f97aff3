using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

// Counting steps, reporting them, and deciding when to end.
public partial struct SolverState<T>
{
    /// <summary>The budget takes a division to check, which steps on a single row would notice. A power of two.</summary>
    private const int StepsBetweenChecks = 16;

    private Budget _budget;
    private long _repairs;
    private string? _message;
    private StopCause _cause;

    /// <summary>The steps begun so far, the current one included.</summary>
    public long Iterations { readonly get; private set; }

    /// <summary>The steps begun in this epoch, the current one included.</summary>
    public int StepsInEpoch { readonly get; private set; }

    /// <summary>Why the run is about to end, or <see cref="SolverStatus.Running"/>.</summary>
    public SolverStatus Status { readonly get; private set; }

    /// <summary>Whether the run is about to end as converged, stalled or at the limit of precision.</summary>
    public readonly bool IsAtRest => Status is SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled;

    /// <summary>Whether the run is out of passes or cancelled. A hook with a loop of its own should leave it then.</summary>
    public readonly bool IsSpent => _budget.IsSpent;

    /// <summary>The run's time limit and cancellation, for one long computation to look at.</summary>
    public readonly Interruption Interruption => _budget.Interruption;

    /// <summary>Ends the run after this epoch's stopping test, which may still find that it converged.</summary>
    /// <param name="status">The reason.</param>
    /// <param name="message">A sentence to replace the status's usual one.</param>
    public void Stop(SolverStatus status, string? message = null) => Stop(status, StopCause.None, message);

    /// <summary>Ends the run, with a cause that the result's reader can act on.</summary>
    /// <param name="status">The reason.</param>
    /// <param name="cause">What lies behind it.</param>
    /// <param name="message">A sentence to replace the status's usual one.</param>
    public void Stop(SolverStatus status, StopCause cause, string? message)
    {
        Status = status;
        _cause = cause;
        _message = message;
    }

    /// <summary>Takes back a decision that the run has converged, stalled or reached the limit of precision.</summary>
    public void Resume()
    {
        if (!IsAtRest)
            return;

        Stop(SolverStatus.Running);
        _watch.Forgive();
    }

    /// <summary>Reports to the observer and checks the budget. Returns whether the run ends here.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool ShouldStop()
    {
        if (Options.Checkpoint is not null)
            OfferCheckpoint(Options.Checkpoint);

        bool goesOn = (Options.Observer is null && Options.PointObserver is null) || Report();
        if (Status == SolverStatus.Running)
            Status = _budget.Check(Iterations, goesOn);
        return Status != SolverStatus.Running;
    }

    /// <summary>Begins a step.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginStep()
    {
        StepsInEpoch++;
        Iterations++;
        IsEvaluated = false;
        SuggestedStep = 0;
    }

    /// <summary>Begins a step, unless the epoch or the budget is at its end.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryBeginStep()
    {
        bool isCheckDue = ((StepsInEpoch + 1) & (StepsBetweenChecks - 1)) == 0;
        if (StepsInEpoch >= EpochLength || Iterations >= _budget.MaxIterations || (isCheckDue && IsSpent))
            return false;

        BeginStep();
        return true;
    }

    private void OfferCheckpoint(Action<double[]> checkpoint)
    {
        if (Epochs == 1 || !_budget.IsCheckpointDue)
            return;

        checkpoint(Array.ConvertAll(Anchor.ToArray(), static value => value.ToDouble()));
        _budget.NoteCheckpoint();
    }

    /// <summary>Tells both observers, and returns whether both want to go on.</summary>
    private bool Report()
    {
        var progress = new SolverProgress
        {
            Value = AnchorValue,
            GradientNorm = GradientNorm,
            IsEstimate = IsEstimate,
            Iterations = Iterations,
            Passes = Passes,
            Elapsed = _budget.Elapsed,
        };
        bool goesOn = Options.Observer?.Invoke(progress) ?? true;
        goesOn &= Options.PointObserver?.Invoke(progress, AnchorAsDoubles()) ?? true;
        return goesOn;
    }

    private ReadOnlySpan<double> AnchorAsDoubles()
    {
        if (typeof(T) == typeof(double))
            return MemoryMarshal.Cast<T, double>(_anchor.Span);

        ref var room = ref Shared<WidenedAnchor>().Room;
        if (room.Length == 0)
            room = Reserve<double>(Dimension);
        for (int j = 0; j < room.Length; j++)
            room[j] = _anchor[j].ToDouble();
        return room;
    }

    private struct WidenedAnchor
    {
        public Buffer<double> Room;
    }
}
