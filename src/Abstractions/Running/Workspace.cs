namespace Composable;

/// <summary>
/// Memory that runs reuse through <see cref="SolverOptions.Workspace"/>: after the first, a run of the same shape allocates no buffer.
/// It serves one run at a time.
/// </summary>
public sealed class Workspace
{
    private const int SmallestBlock = 16 << 10;
    private const long MostKeptByThread = 1 << 20;

    [ThreadStatic]
    private static Workspace? _spare;

    private readonly List<long[]> _blocks = [];
    private int _blocksInUse;
    private int _isInUse;
    private bool _isImplicit;

    /// <summary>The bytes that this workspace holds.</summary>
    public long Bytes { get; private set; }

    /// <summary>Takes the caller's workspace, or else this thread's spare one, so that small runs allocate nothing by default.</summary>
    internal static Workspace Acquire(Workspace? given)
    {
        var workspace = given;
        if (workspace is null)
            (workspace, _spare) = (_spare ?? new Workspace { _isImplicit = true }, null);
        else if (Interlocked.Exchange(ref workspace._isInUse, 1) == 1)
            throw new InvalidOperationException("This workspace is in use by another run. Give each concurrent run its own.");

        workspace._blocksInUse = 0;
        return workspace;
    }

    internal void Release()
    {
        Volatile.Write(ref _isInUse, 0);
        if (_isImplicit && Bytes <= MostKeptByThread)
            _spare = this;
    }

    /// <summary>The next pinned block of at least this many bytes, with any content.</summary>
    internal long[] NextBlock(long bytes)
    {
        int index = _blocksInUse++;
        if (index == _blocks.Count)
            _blocks.Add([]);

        long held = _blocks[index].LongLength * sizeof(long);
        if (held < bytes)
        {
            // Untouched memory costs nothing at first, so each block could succeed and the system still kill the run later.
            PinnedArray.CheckTotal(Bytes + bytes - held);
            _blocks[index] = PinnedArray.Allocate<long>((Math.Max(bytes, SmallestBlock) / sizeof(long)) + 1);
            Bytes += (_blocks[index].LongLength * sizeof(long)) - held;
        }

        return _blocks[index];
    }
}
