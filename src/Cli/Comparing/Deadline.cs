namespace Composable.Cli.Comparing;

/// <summary>
/// A token that is cancelled after a time, or with another. A timer would end the process if its pool could start no
/// thread.
/// </summary>
internal sealed class Deadline : IDisposable
{
    private readonly CancellationTokenSource _source;

    public Deadline(TimeSpan delay, CancellationToken other)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(other);
        var ended = _source.Token.WaitHandle;

        // Without the thread, the solver's own time limit still holds.
        Threads.TryStart("Composable deadline", () =>
        {
            ended.WaitOne(delay);
            _source.Cancel();
        });
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Wakes the thread. It still uses the source, which is therefore left to the collector.</summary>
    public void Dispose() => _source.Cancel();
}
