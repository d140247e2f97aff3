using System.Diagnostics;

namespace Composable.Authoring;

/// <summary>The reasons to leave a long computation unfinished. The default has none.</summary>
/// <param name="timeLeft">The time that it may take from now on, or null for any.</param>
/// <param name="cancellationToken">Ends it when cancelled.</param>
public readonly struct Interruption(TimeSpan? timeLeft, CancellationToken cancellationToken)
{
    private readonly long _start = Stopwatch.GetTimestamp();

    /// <summary>Whether the time is up or the work is cancelled.</summary>
    public bool IsDue => cancellationToken.IsCancellationRequested || (timeLeft is { } limit && Stopwatch.GetElapsedTime(_start) >= limit);
}
