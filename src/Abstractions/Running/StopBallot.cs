namespace Composable;

/// <summary>An objective that several processes may minimise in step.</summary>
internal interface ISharedObjective
{
    StopBallot? Ballot { get; }
}

/// <summary>
/// Lets processes that run in step stop together, although a clock, a token or an observer speaks to only one of them.
/// Each one's wish rides on the next reduction, so agreeing costs no call of its own.
/// </summary>
internal sealed class StopBallot
{
    /// <summary>Each reason is counted in a digit of its own, whose base is above any number of processes.</summary>
    private const double Base = 1 << 24;

    private CancellationToken _cancellation;

    /// <summary>Why this process would like to stop.</summary>
    public SolverStatus Wish { get; set; }

    /// <summary>Why all stop, as of the latest reduction.</summary>
    public SolverStatus Agreed { get; private set; }

    /// <summary>What this process adds to a reduction.</summary>
    public double Vote => _cancellation.IsCancellationRequested ? Base * Base : Wish == SolverStatus.StoppedByObserver ? Base : Wish == SolverStatus.TimeLimit ? 1 : 0;

    public void Open(CancellationToken cancellation) => (_cancellation, Wish, Agreed) = (cancellation, SolverStatus.Running, SolverStatus.Running);

    public void Count(double votes) =>
        Agreed = votes >= Base * Base ? SolverStatus.Cancelled : votes >= Base ? SolverStatus.StoppedByObserver : votes > 0 ? SolverStatus.TimeLimit : SolverStatus.Running;
}
