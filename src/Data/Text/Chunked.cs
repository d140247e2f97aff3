using System.Runtime.ExceptionServices;

namespace Composable;

internal static class Chunked
{
    /// <summary>So many results are held at a time, whatever the size of the file.</summary>
    private const int Wave = 128;

    /// <summary>
    /// Visits the chunks on all cores, and yields the results in order.
    /// The exception that comes out is that of the earliest chunk, so a message does not depend on timing.
    /// </summary>
    public static IEnumerable<TResult> Select<TResult>(int chunks, Func<int, TResult> visit)
    {
        for (int first = 0; first < chunks; first += Wave)
        {
            var results = new TResult[Math.Min(Wave, chunks - first)];
            int offset = first;
            new Progress(results.Length, chunk => results[chunk] = visit(offset + chunk)).Run();
            foreach (var result in results)
                yield return result;
        }
    }

    private readonly struct Lane(Progress progress) : IChunkedWork
    {
        public void Run(int chunk) => progress.Drain();
    }

    private sealed class Progress(int chunks, Action<int> visit)
    {
        private readonly Lock _gate = new();
        private int _taken;
        private int _end = chunks;
        private ExceptionDispatchInfo? _failure;

        public void Run()
        {
            var lanes = new Lane(this);
            Parallelism.For(Math.Min(_end, ThreadLimit.Current), lanes);
            _failure?.Throw();
        }

        public void Drain()
        {
            while (Interlocked.Increment(ref _taken) - 1 is var chunk && chunk < _end)
            {
                try
                {
                    visit(chunk);
                }
                catch (Exception exception)
                {
                    lock (_gate)
                    {
                        if (chunk < _end)
                            (_end, _failure) = (chunk, ExceptionDispatchInfo.Capture(exception));
                    }
                }
            }
        }
    }
}
