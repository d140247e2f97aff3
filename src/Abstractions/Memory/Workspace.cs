namespace Composable;

/// <summary>
/// Memory that runs reuse through <see cref="SolverOptions.Workspace"/>: after the first, a run of the same shape
/// allocates no buffer. It serves one run at a time.
/// </summary>
public sealed class Workspace
{
    /// <summary>The first block, which holds all of a small run without a huge page.</summary>
    private const long SmallBlock = 128 << 10;

    /// <summary>The least size of any other block, so that aligning it to a huge page wastes little.</summary>
    private const long LargeBlock = 3 * HugePages.Size;

    /// <summary>A thread keeps its spare workspace only up to this size, so that a large run gives its memory back.</summary>
    private const long MostKeptByThread = 10 << 20;

    /// <summary>Buffers come in sets of equal length, so a block has room for this many like the one that asks for it.</summary>
    private const int BuffersInBlock = 8;

    /// <summary>No block is made larger than this for the sake of later buffers.</summary>
    private const long LargestRoomyBlock = 1 << 28;

    [ThreadStatic]
    private static Workspace? _spare;

    private readonly List<long[]> _blocks = [];
    private int _blocksInUse;
    private int _isInUse;
    private bool _isImplicit;

    /// <summary>The bytes of its buffers, without what a fit with constraints keeps. Those that no run has touched take no physical memory.</summary>
    public long Bytes { get; private set; }

    /// <summary>What a method keeps for its next run beside buffers, such as the analysis of a sparse matrix.</summary>
    internal object? Kept { get; set; }

    /// <summary>
    /// Takes the caller's workspace, or else this thread's spare one, so that small runs allocate nothing by default.
    /// </summary>
    internal static Workspace Acquire(Workspace? given)
    {
        var workspace = given;
        if (workspace is null)
        {
            workspace = _spare ?? new Workspace { _isImplicit = true };
            _spare = null;
        }
        else if (Interlocked.Exchange(ref workspace._isInUse, 1) == 1)
        {
            throw new InvalidOperationException("This workspace is in use by another run. Give each concurrent run its own.");
        }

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
        int index = _blocksInUse;
        _blocksInUse++;
        if (index == _blocks.Count)
            _blocks.Add([]);

        bool isSmall = index == 0 && bytes <= SmallBlock;
        long alignment = isSmall ? sizeof(long) : HugePages.Size;
        long withRoom = Math.Clamp((BuffersInBlock * bytes) + SmallBlock, LargeBlock, LargestRoomyBlock);
        long wanted = alignment + (isSmall ? SmallBlock : Math.Max(bytes, withRoom));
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
        {
            long padding = -(long)block & (alignment - 1);
            return ((nint)((byte*)block + padding), (_blocks[index].LongLength * sizeof(long)) - alignment);
        }
    }
}
