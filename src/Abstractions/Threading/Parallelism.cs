using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>Work in numbered chunks that may run in any order and on any thread.</summary>
public interface IChunkedWork
{
    /// <summary>Does one chunk. It writes its results through spans or references, and only where no other chunk does.</summary>
    void Run(int chunk);
}

/// <summary>Work in numbered chunks, each of which gives a term of a sum.</summary>
public interface IChunkedSum
{
    /// <summary>Does one chunk, as <see cref="IChunkedWork.Run"/> does, and returns its term.</summary>
    double Run(int chunk);
}

/// <summary>
/// Loops on the solver's own threads, which obey <see cref="SolverOptions.Threads"/>, start within a microsecond and
/// allocate nothing. Choose the number of chunks by the problem's size alone, and the result has the same bits on any
/// number of threads.
/// </summary>
public static unsafe class Parallelism
{
    /// <summary>The most terms of a sum that are held at once, on the stack.</summary>
    private const int TermsInRound = 256;

    /// <summary>
    /// Runs all chunks and waits for them. An exception in one reaches the caller. A loop within a loop stays on its
    /// thread.
    /// </summary>
    /// <param name="chunks">The number of chunks.</param>
    /// <param name="work">The work, which may be a ref struct that holds spans.</param>
    public static void For<TWork>(int chunks, TWork work)
        where TWork : struct, IChunkedWork, allows ref struct
    {
        int threads = chunks > 1 ? ThreadLimit.Current : 1;
        if (threads > 1 && WorkerTeam.TryEnter())
        {
            // The argument is on the stack, where nothing moves it.
            WorkerTeam.RunAndLeave(chunks, threads, Unsafe.AsPointer(ref work), &RunChunk<TWork>);
            return;
        }

        for (int chunk = 0; chunk < chunks; chunk++)
            work.Run(chunk);
    }

    /// <summary>Runs all chunks, and adds their terms in the order of their numbers.</summary>
    /// <inheritdoc cref="For"/>
    public static double Sum<TWork>(int chunks, TWork work)
        where TWork : struct, IChunkedSum, allows ref struct
    {
        Span<double> room = stackalloc double[Math.Clamp(chunks, 0, TermsInRound)];
        double total = 0;
        for (int first = 0; first < chunks; first += room.Length)
        {
            var terms = room[..Math.Min(room.Length, chunks - first)];
            For(terms.Length, new Terms<TWork>(work, first, terms));
            foreach (double term in terms)
                total += term;
        }

        return total;
    }

    /// <summary>
    /// Where a chunk starts when <paramref name="count"/> items are shared out evenly. It ends where the next starts.
    /// </summary>
    public static int Boundary(int count, int chunk, int chunks) => (int)((long)count * chunk / chunks);

    private static void RunChunk<TWork>(void* work, int chunk)
        where TWork : struct, IChunkedWork, allows ref struct => Unsafe.AsRef<TWork>(work).Run(chunk);

    private readonly ref struct Terms<TWork>(TWork work, int first, Span<double> terms) : IChunkedWork
        where TWork : struct, IChunkedSum, allows ref struct
    {
        private readonly TWork _work = work;
        private readonly Span<double> _terms = terms;

        public void Run(int chunk) => _terms[chunk] = _work.Run(first + chunk);
    }
}
