using System.Diagnostics;

namespace Composable;

/// <summary>
/// The few MPI calls that are needed, on copies of the world's communicator, so that they never meet a caller's own messages.
/// </summary>
internal sealed unsafe class Communicator
{
    private const int ThreadsSerialized = 2;

    private readonly MpiLibrary _library = MpiLibrary.Load();
    private readonly delegate* unmanaged<nint, void*, int, nint, nint, nint, int> _allReduce;
    private readonly bool _ownsMpi;
    private readonly nint _work;
    private readonly nint _leaving;

    public Communicator()
    {
        if (Ask("MPI_Finalized") != 0)
            throw new InvalidOperationException("MPI has been shut down, and a process can start it only once.");

        _ownsMpi = Ask("MPI_Initialized") == 0;
        if (_ownsMpi)
        {
            var initialize = (delegate* unmanaged<void*, void*, int, int*, int>)_library.Export("MPI_Init_thread");
            int provided;
            Check(initialize(null, null, ThreadsSerialized, &provided));
        }

        _allReduce = (delegate* unmanaged<nint, void*, int, nint, nint, nint, int>)_library.Export("MPI_Allreduce");
        Rank = (int)AskWorld("MPI_Comm_rank");
        Size = (int)AskWorld("MPI_Comm_size");
        _work = AskWorld("MPI_Comm_dup");
        _leaving = AskWorld("MPI_Comm_dup");
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Replaces the values by their sums over all ranks.</summary>
    public void Sum(Span<double> values)
    {
        fixed (double* start = values)
            Check(_allReduce(_library.InPlace, start, values.Length, _library.Double, _library.Sum, _work));
    }

    /// <summary>Each rank's bytes, in the ranks' order.</summary>
    public byte[][] Gather(ReadOnlySpan<byte> own)
    {
        double[] lengths = new double[Size];
        lengths[Rank] = own.Length;
        Sum(lengths);
        int[] counts = Array.ConvertAll(lengths, static length => (int)length);
        int[] starts = new int[Size];
        int total = 0;
        for (int rank = 0; rank < Size; rank++)
        {
            starts[rank] = total;
            total = checked(total + counts[rank]);
        }

        byte[] all = new byte[total + 1];
        own.CopyTo(all.AsSpan(starts[Rank]));
        var gather = (delegate* unmanaged<nint, int, nint, void*, int*, int*, nint, nint, int>)_library.Export("MPI_Allgatherv");
        fixed (byte* first = all)
        fixed (int* countOf = counts, startOf = starts)
            Check(gather(_library.InPlace, 0, _library.Byte, first, countOf, startOf, _library.Byte, _work));

        return [.. starts.Zip(counts, (start, count) => all[start..(start + count)])];
    }

    /// <summary>Whether every rank calls this within the time.</summary>
    public bool Meet(TimeSpan patience)
    {
        nint request = 0;
        int isDone = 0;
        long* status = stackalloc long[8];
        Check(((delegate* unmanaged<nint, nint*, int>)_library.Export("MPI_Ibarrier"))(_leaving, &request));
        var test = (delegate* unmanaged<nint*, int*, void*, int>)_library.Export("MPI_Test");
        for (var clock = Stopwatch.StartNew(); isDone == 0 && clock.Elapsed < patience; Thread.Sleep(1))
            Check(test(&request, &isDone, status));

        return isDone != 0;
    }

    public void Abort(int exitCode) => Check(((delegate* unmanaged<nint, int, int>)_library.Export("MPI_Abort"))(_library.World, exitCode));

    public void Close()
    {
        if (_ownsMpi)
            Check(((delegate* unmanaged<int>)_library.Export("MPI_Finalize"))());
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new IOException($"An MPI call failed with code {code}.");
    }

    private int Ask(string function)
    {
        int answer;
        Check(((delegate* unmanaged<int*, int>)_library.Export(function))(&answer));
        return answer;
    }

    /// <summary>A 32-bit answer fills the low half, on the little-endian machines that .NET serves.</summary>
    private nint AskWorld(string function)
    {
        nint answer = 0;
        Check(((delegate* unmanaged<nint, nint*, int>)_library.Export(function))(_library.World, &answer));
        return answer;
    }
}
