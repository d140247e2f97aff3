using System.Diagnostics;

namespace Composable.Authoring;

/// <summary>What a run may spend, what it has spent, and the reasons from outside to end it.</summary>
internal struct Budget(SolverOptions options)
{
    public const double DefaultPasses = 10_000;

    /// <summary>A pass of batches holds many steps, so such a solver gets fewer.</summary>
    public const double DefaultStochasticPasses = 2_000;

    private readonly long _startTime = Stopwatch.GetTimestamp();
    private double _maxPasses = options.MaxPasses ?? DefaultPasses;
    private double _wholePasses;
    private long _rowsVisited;
    private long _checkpointTime;
    private StopBallot? _ballot;

    public SolverOptions Options { get; } = options;

    public long MaxIterations { get; } = options.MaxIterations ?? long.MaxValue;

    /// <summary>The rows that make one pass, or 0 if only whole passes are counted.</summary>
    public int Rows { readonly get; set; }

    public readonly double Passes => Rows == 0 ? _wholePasses : _wholePasses + ((double)_rowsVisited / Rows);

    public readonly TimeSpan Elapsed => Stopwatch.GetElapsedTime(_startTime);

    public readonly bool IsSpent => Passes >= _maxPasses || IsCancelled;

    /// <summary>Processes that share an objective stop only by agreement, so none of them is interrupted alone.</summary>
    public readonly Interruption Interruption => _ballot is null ? new(Options.MaxTime - Elapsed, Options.CancellationToken) : default;

    public readonly bool IsCheckpointDue =>
        Stopwatch.GetElapsedTime(Math.Max(_startTime, _checkpointTime)) >= Options.CheckpointInterval;

    private readonly bool IsCancelled =>
        _ballot is null ? Options.CancellationToken.IsCancellationRequested : _ballot.Agreed == SolverStatus.Cancelled;

    public void UseDefaultPasses(double passes) => _maxPasses = Options.MaxPasses ?? passes;

    public void CountPasses(double passes) => _wholePasses += passes;

    public void CountRows(long rows) => _rowsVisited += rows;

    public void NoteCheckpoint() => _checkpointTime = Stopwatch.GetTimestamp();

    public void Join(StopBallot? ballot)
    {
        _ballot = ballot;
        _ballot?.Open(Options.CancellationToken);
    }

    /// <summary>Why the run must end here, or <see cref="SolverStatus.Running"/>.</summary>
    public readonly SolverStatus Check(long iterations, bool observerGoesOn)
    {
        var outside = Wish(observerGoesOn);
        if (_ballot is not null)
        {
            _ballot.Wish = outside;
            outside = _ballot.Agreed;
        }

        return outside != SolverStatus.Running ? outside
            : iterations >= MaxIterations ? SolverStatus.IterationLimit
            : Passes >= _maxPasses ? SolverStatus.PassLimit
            : SolverStatus.Running;
    }

    /// <summary>The reasons that may hold in one process and not in the others.</summary>
    private readonly SolverStatus Wish(bool observerGoesOn) =>
        Options.CancellationToken.IsCancellationRequested ? SolverStatus.Cancelled
        : !observerGoesOn ? SolverStatus.StoppedByObserver
        : Options.MaxTime is { } limit && Elapsed >= limit ? SolverStatus.TimeLimit
        : SolverStatus.Running;
}
