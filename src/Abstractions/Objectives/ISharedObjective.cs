namespace Composable;

/// <summary>An objective that several processes may minimise in step. Every solver then ends in all of them at once.</summary>
public interface ISharedObjective
{
    /// <summary>How the processes agree to stop, or null if there is only one.</summary>
    StopBallot? Ballot { get; }
}
