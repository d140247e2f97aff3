namespace Composable;

/// <summary>
/// Lets processes that run in step stop together, although a clock, a token or an observer speaks to only one of them. An
/// <see cref="ISharedObjective"/> adds <see cref="Vote"/> up over the processes with each evaluation, and hands the sum to
/// <see cref="Count"/>. So agreeing costs no message of its own.
/// </summary>
public sealed class StopBallot
{
    /// <summary>Each reason is counted in a digit of its own, whose base is above any number of processes.</summary>
    private const double TimeVote = 1, ObserverVote = 1 << 24, CancelVote = ObserverVote * ObserverVote;

    private CancellationToken _cancellation;

    /// <summary>What this process adds to the sum. It must be summed as a double.</summary>
    public double Vote => _cancellation.IsCancellationRequested ? CancelVote : Wish switch
    {
        SolverStatus.StoppedByObserver => ObserverVote,
        SolverStatus.TimeLimit => TimeVote,
        _ => 0,
    };

    /// <summary>Why this process would like to stop.</summary>
    internal SolverStatus Wish { get; set; }

    /// <summary>Why all stop, as of the latest count.</summary>
    internal SolverStatus Agreed { get; private set; }

    /// <summary>Takes the sum of all processes' votes.</summary>
    public void Count(double votes) => Agreed = votes switch
    {
        >= CancelVote => SolverStatus.Cancelled,
        >= ObserverVote => SolverStatus.StoppedByObserver,
        >= TimeVote => SolverStatus.TimeLimit,
        _ => SolverStatus.Running,
    };

    internal void Open(CancellationToken cancellation)
    {
        _cancellation = cancellation;
        Wish = SolverStatus.Running;
        Agreed = SolverStatus.Running;
    }
}
