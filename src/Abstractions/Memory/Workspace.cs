namespace Composable;

/// <summary>
/// Memory that runs reuse through <see cref="SolverOptions.Workspace"/>: after the first, a run of the same shape allocates no buffer.
/// It serves one run at a time.
/// </summary>
public sealed class Workspace
{
    private const long SmallBlock = 128 << 10;
    private const long LargeBlock = 3 * HugePages.Size;
    private const long MostKeptByThread = 10 << 20;

    [ThreadStatic]
    private static Workspace? _spare;

    private readonly List<long[]> _blocks = [];
    private int _blocksInUse;
    private int _isInUse;
    private bool _isImplicit;

    /// <summary>The bytes that this workspace holds. Those that no run has touched take no physical memory.</summary>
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

    /// <summary>The next pinned block of at least this many bytes, with any content. Large ones start on a huge page.</summary>
    internal unsafe (nint Start, long Bytes) NextBlock(long bytes)
    {
        int index = _blocksInUse++;
        if (index == _blocks.Count)
            _blocks.Add([]);

        long alignment = index == 0 && bytes <= SmallBlock ? sizeof(long) : HugePages.Size;
        long wanted = alignment + (alignment == HugePages.Size ? Math.Max(bytes, Math.Min(Math.Max(LargeBlock, (8 * bytes) + SmallBlock), 1 << 28)) : SmallBlock);
        long held = _blocks[index].LongLength * sizeof(long);
        if (held < bytes + alignment)
        {
            // Untouched memory costs nothing at first, so each block could succeed and the system still kill the run later.
            long needed = bytes + alignment;
            PinnedArray.CheckTotal(Bytes + needed - held);

            // Room for later buffers is given up where memory is short.
            var roomy = PinnedArray.Fits(Bytes + wanted - held) ? PinnedArray.TryAllocate<long>((wanted / sizeof(long)) + 1) : null;
            _blocks[index] = roomy ?? PinnedArray.Allocate<long>((needed / sizeof(long)) + 1);
            Bytes += (_blocks[index].LongLength * sizeof(long)) - held;
        }

        // The size does not depend on the address, so runs of one shape take the same blocks.
        fixed (long* block = _blocks[index])
            return ((nint)((byte*)block + (-(long)block & (alignment - 1))), (_blocks[index].LongLength * sizeof(long)) - alignment);
    }
}
