using System.Runtime.ExceptionServices;

namespace Composable;

internal static class Chunked
{
    /// <summary>
    /// Visits the chunks on all cores, about in order. A visit that returns false or throws spares the later chunks.
    /// The exception that comes out is that of the earliest chunk, so a message does not depend on timing.
    /// </summary>
    /// <returns>Whether every visit returned true.</returns>
    public static bool ForEach(int chunks, Func<int, bool> visit)
    {
        var shared = new Progress(chunks, visit);
        var lanes = new Lane(shared);
        Parallelism.For(Math.Min(chunks, ThreadLimit.Current), ref lanes);
        shared.Failure?.Throw();
        return shared.End == chunks;
    }

    private readonly struct Lane(Progress progress) : IChunkedWork
    {
        public void Run(int chunk) => progress.Drain();
    }

    private sealed class Progress(int chunks, Func<int, bool> visit)
    {
        private readonly Lock _gate = new();
        private int _taken;

        public int End { get; private set; } = chunks;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Drain()
        {
            while (Interlocked.Increment(ref _taken) - 1 is var chunk && chunk < End)
            {
                try
                {
                    if (!visit(chunk))
                        StopAt(chunk, null);
                }
                catch (Exception exception)
                {
                    StopAt(chunk, ExceptionDispatchInfo.Capture(exception));
                }
            }
        }

        private void StopAt(int chunk, ExceptionDispatchInfo? failure)
        {
            lock (_gate)
            {
                if (chunk < End)
                    (End, Failure) = (chunk, failure);
            }
        }
    }
}
