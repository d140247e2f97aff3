using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Work in numbered chunks that may run in any order and on any thread.</summary>
internal interface IChunkedWork
{
    void Run(int chunk);
}

internal static unsafe class Parallelism
{
    /// <summary>Runs all chunks and waits for them, with no allocation. The work may be a ref struct: it stays on this thread's stack.</summary>
    public static void For<TWork>(int chunks, ref TWork work)
        where TWork : struct, IChunkedWork, allows ref struct
    {
        if (chunks > 1 && ThreadLimit.Current is > 1 and var threads && WorkerTeam.TryEnter())
        {
            // The copy is certain to be on the stack, where nothing moves it.
            var local = work;
            WorkerTeam.RunAndLeave(chunks, threads, Unsafe.AsPointer(ref local), &RunChunk<TWork>);
            return;
        }

        for (int chunk = 0; chunk < chunks; chunk++)
            work.Run(chunk);
    }

    /// <summary>Where a chunk starts when <paramref name="count"/> items are shared out evenly.</summary>
    public static int Boundary(int count, int chunk, int chunks) => (int)((long)count * chunk / chunks);

    private static void RunChunk<TWork>(void* work, int chunk)
        where TWork : struct, IChunkedWork, allows ref struct => Unsafe.AsRef<TWork>(work).Run(chunk);
}
