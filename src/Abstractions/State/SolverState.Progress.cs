using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// The course of a run: accepting points, keeping the best, and deciding when to end.
public partial struct SolverState<T>
{
    private const double DefaultPasses = 10_000;
    private const double DefaultStochasticPasses = 2_000;

    private readonly long _maxIterations;
    private readonly long _startTime;
    private long _checkpointTime;
    private double _maxPasses;
    private ProgressWatch _watch;
    private Buffer<T> _best;
    private bool _hasBest;
    private bool _bestIsAnchor;
    private double _bestValue;
    private double _bestGradientNorm;
    private long _repairs;
    private int _restarts;
    private string? _message;
    private StopBallot? _ballot;

    /// <summary>The points accepted so far. It is 0 while the start is being evaluated.</summary>
    public long Epochs { readonly get; private set; }

    /// <summary>The steps begun so far, the current one included.</summary>
    public long Iterations { readonly get; private set; }

    /// <summary>The steps begun in this epoch, the current one included.</summary>
    public int StepsInEpoch { readonly get; private set; }

    /// <summary>The Euclidean norm of <see cref="ProjectedGradient"/>.</summary>
    public double GradientNorm { readonly get; private set; }

    /// <summary>How much lower the anchor's value is than that of the anchor before it. Infinite at the start and after a move was undone or the sample changed.</summary>
    public double Decrease { readonly get; private set; }

    /// <summary>Whether <see cref="Undo"/> has been called since the last point was accepted.</summary>
    public bool WasUndone { readonly get; private set; }

    /// <summary>Why the run is about to end, or <see cref="SolverStatus.Running"/>.</summary>
    public SolverStatus Status { readonly get; private set; }

    /// <summary>Whether the run is out of passes or cancelled. A hook with a loop of its own should leave it then.</summary>
    public readonly bool IsSpent => Passes >= _maxPasses || (_ballot is null ? Options.CancellationToken.IsCancellationRequested : _ballot.Agreed == SolverStatus.Cancelled);

    /// <summary>Ends the run after this epoch's stopping test, which may still find that it converged.</summary>
    /// <param name="status">The reason.</param>
    /// <param name="message">A sentence to replace the status's usual one.</param>
    public void Stop(SolverStatus status, string? message = null) => (Status, _message) = (status, message);

    /// <summary>Makes the evaluated point the anchor. Returns false if it is not finite, which ends the run.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Accept()
    {
        double gradientNorm = ProjectGradient(Point);
        if (!double.IsFinite(Value) || !double.IsFinite(gradientNorm))
        {
            Stop(Epochs == 0 ? SolverStatus.InvalidStart : Status == SolverStatus.NotPositiveDefinite ? Status : SolverStatus.Diverged);
            if (Epochs == 0)
                (_bestValue, _bestGradientNorm) = (Value, gradientNorm);

            return false;
        }

        if (!IsEstimate)
            KeepBest(gradientNorm);

        LongCopy<T>.Run(Point, Anchor);
        LongCopy<T>.Run(Gradient, AnchorGradient);
        Decrease = Epochs == 0 || WasUndone || _hasSampleChanged ? double.PositiveInfinity : AnchorValue - Value;
        _hasSampleChanged = false;
        (AnchorValue, GradientNorm, WasUndone, StepsInEpoch) = (Value, gradientNorm, false, 0);
        Epochs++;
        if (Status == SolverStatus.Running && !IsEstimate && !IsSystem)
            Status = _watch.Observe(Value, gradientNorm, Precision<T>.Noise(Value));

        return true;
    }

    /// <summary>Reports to the observer and checks the budget. Returns whether the run ends here.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool ShouldStop()
    {
        if (Options.Checkpoint is not null)
            OfferCheckpoint(Options.Checkpoint);

        bool goOn = Options.Observer is null || Report(Options.Observer);
        if (Status == SolverStatus.Running)
        {
            var outside = Options.CancellationToken.IsCancellationRequested ? SolverStatus.Cancelled
                : !goOn ? SolverStatus.StoppedByObserver
                : Options.MaxTime is { } limit && Stopwatch.GetElapsedTime(_startTime) >= limit ? SolverStatus.TimeLimit
                : SolverStatus.Running;
            if (_ballot is not null)
                (_ballot.Wish, outside) = (outside, _ballot.Agreed);

            Status = outside != SolverStatus.Running ? outside : Iterations >= _maxIterations ? SolverStatus.IterationLimit : Passes >= _maxPasses ? SolverStatus.PassLimit : SolverStatus.Running;
        }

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
    }

    /// <summary>Begins a step, unless the epoch or the budget is at its end.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryBeginStep()
    {
        // The budget takes a division to check, which steps on a single row would notice.
        if (StepsInEpoch == EpochLength || Iterations >= _maxIterations || ((StepsInEpoch & 15) == 15 && IsSpent))
            return false;

        BeginStep();
        return true;
    }

    /// <summary>
    /// Makes the evaluated point this epoch's anchor if that is wanted, and it is finite and has not crept above the best
    /// value by rounding. Otherwise goes back to the anchor. Returns whether it moved.
    /// </summary>
    internal bool MoveAnchorIf(bool isWanted)
    {
        bool isLow = Value < AnchorValue || Value <= _bestValue + Precision<T>.Noise(Value);
        if (!isWanted || !isLow || !double.IsFinite(Value) || !double.IsFinite(Norms.Euclidean<T>(Gradient)))
        {
            ReturnToAnchor();
            return false;
        }

        GradientNorm = ProjectGradient(Point);
        KeepBest(GradientNorm);
        Point.CopyTo(Anchor);
        Gradient.CopyTo(AnchorGradient);
        AnchorValue = Value;
        return true;
    }

    /// <summary>Takes back a decision that the run has come to rest.</summary>
    internal void Resume()
    {
        if (Status is not (SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled))
            return;

        Stop(SolverStatus.Running);
        _watch.Forgive();
    }

    /// <summary>From here on, the run stops for a clock, a token or an observer only together with those of the other processes.</summary>
    internal void Join(StopBallot? ballot) => (_ballot = ballot)?.Open(Options.CancellationToken);

    /// <summary>The anchor is usually the best point, so the best is copied only when a worse one is about to replace it.</summary>
    private void KeepBest(double gradientNorm)
    {
        if (!_hasBest || Value <= Math.Min(_bestValue + Precision<T>.Noise(Value), IsSystem ? _bestValue : _watch.StartValue))
        {
            (_hasBest, _bestIsAnchor, _bestValue, _bestGradientNorm) = (true, true, Value, gradientNorm);
        }
        else if (_bestIsAnchor)
        {
            Anchor.CopyTo(_best);
            _bestIsAnchor = false;
        }
    }

    private void OfferCheckpoint(Action<double[]> checkpoint)
    {
        if (Epochs == 1 || Stopwatch.GetElapsedTime(Math.Max(_startTime, _checkpointTime)) < Options.CheckpointInterval)
            return;

        checkpoint(Array.ConvertAll(Anchor.ToArray(), static value => value.ToDouble()));
        _checkpointTime = Stopwatch.GetTimestamp();
    }

    private readonly bool Report(Func<SolverProgress, bool> observer) => observer(new SolverProgress
    {
        Value = AnchorValue,
        GradientNorm = GradientNorm,
        IsEstimate = IsEstimate,
        Iterations = Iterations,
        Passes = Passes,
        Elapsed = Stopwatch.GetElapsedTime(_startTime),
    });
}
