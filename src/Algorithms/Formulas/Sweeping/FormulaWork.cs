using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// The memory that generated derivatives use on one thread. The thread keeps it, so that later evaluations allocate nothing.
/// Between them it holds large blocks, such as a long tape, only weakly, so those go back at the first full collection after a fit.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class FormulaWork : IDisposable
{
    /// <summary>The least room to spare in scratch or a tape, so that most rows never grow it twice.</summary>
    private const int LeastRoom = 256;

    [ThreadStatic]
    private static FormulaWork? _spare;

    private FormulaWork? _next;
    private bool _isRented;
    private bool _holdsMuch;
    private GrowingBlock[] _blocks = [];
    private GrowingBlock[] _buffers = [];
    private GrowingBlock[] _sweepBlocks = [];
    private Site[] _sites = [];
    private double[] _constants = [];
    private int _remembered;
    private int _recalled;

    private FormulaWork()
    {
    }

    /// <summary>Whether an earlier row has computed the next of the terms that do not depend on the row.</summary>
    public bool CanRecall => _recalled < _remembered;

    /// <summary>Takes one of this thread's. A model that calls another model gets a second.</summary>
    public static FormulaWork Rent()
    {
        var work = _spare ?? new FormulaWork();
        _spare = work._next;
        work._isRented = true;
        return work;
    }

    /// <summary>The room to ask for when this much is needed. A little to spare lets the vectors that follow a large matrix fit beside it.</summary>
    public static int RoomFor(int length) => (int)Math.Min((long)length + (length / 16) + LeastRoom, int.MaxValue);

    /// <summary>Gives it back to the thread.</summary>
    public void Dispose()
    {
        if (!_isRented)
            return;

        Forget();
        if (_holdsMuch)
            Loosen();

        _isRented = false;
        _next = _spare;
        _spare = this;
    }

    /// <summary>One of the numbered blocks, with a length and with what it held before.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Span<TElement> Grow<TElement>(int block, int length)
        where TElement : struct => At(ref _blocks, block).Take<TElement>(length, ref _holdsMuch);

    /// <summary>Zeroed memory in place of a <c>stackalloc</c> in plain code.</summary>
    public Span<TElement> Buffer<TElement>(int number, int length)
        where TElement : unmanaged
    {
        var buffer = At(ref _buffers, number).Take<TElement>(FormulaLanes.End(0, length), ref _holdsMuch);
        buffer.Clear();
        return buffer;
    }

    /// <summary>The next of the terms that do not depend on the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Recall() => _constants[_recalled++];

    /// <summary>Keeps such a term for the later rows.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double Remember(double value)
    {
        At(ref _constants, _remembered) = value;
        _remembered++;
        _recalled = _remembered;
        return value;
    }

    /// <summary>Room for a run of data from each lane, at one place in the code.</summary>
    public Span<Vector<double>> Columns(int site, int count)
    {
        ref var place = ref At(ref _sites, site);
        place.Owner = null;
        return place.Memory.Take<Vector<double>>(Math.Max(count, 0), ref _holdsMuch);
    }

    /// <summary>
    /// The run of data that starts at each lane's index. It is copied only if it differs from the last one at this place.
    /// </summary>
    /// <param name="site">The place in the code.</param>
    /// <param name="owner">What identifies the data, or null if nothing does.</param>
    /// <param name="data">The data.</param>
    /// <param name="starts">Each lane's first index.</param>
    /// <param name="count">The length of a run.</param>
    [MethodImpl(Compile.OutOfLine)]
    public ReadOnlySpan<Vector<double>> Transpose(int site, object? owner, ReadOnlySpan<double> data, Vector<int> starts, int count)
    {
        ref var place = ref At(ref _sites, site);
        var columns = place.Memory.Take<Vector<double>>(Math.Max(count, 0), ref _holdsMuch);
        if (place.Starts == starts && place.Count == count && owner is not null && place.Owner == owner)
            return columns;

        Transposition.Copy(data, starts, columns);
        if (place.Owner != owner)
            place.Owner = owner;

        place.Starts = starts;
        place.Count = count;
        return columns;
    }

    /// <summary>Memory for the sweep itself, apart from the kernel's.</summary>
    internal Span<TElement> Take<TElement>(SweepBlock block, int length)
        where TElement : struct => At(ref _sweepBlocks, (int)block).Take<TElement>(length, ref _holdsMuch);

    internal void StartRow() => _recalled = 0;

    /// <summary>Drops what a kernel has remembered, since the next may have another point or other data.</summary>
    internal void Forget()
    {
        _remembered = 0;
        foreach (ref var site in _sites.AsSpan())
            site.Owner = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref TItem At<TItem>(ref TItem[] items, int index)
    {
        if (index >= items.Length)
            Array.Resize(ref items, (2 * index) + 1);

        return ref items[index];
    }

    private static void Loosen(Span<GrowingBlock> blocks)
    {
        foreach (ref var block in blocks)
            block.Loosen();
    }

    private void Loosen()
    {
        Loosen(_blocks);
        Loosen(_buffers);
        Loosen(_sweepBlocks);
        _links.Loosen();
        _slopes.Loosen();
        foreach (ref var site in _sites.AsSpan())
            site.Memory.Loosen();

        _holdsMuch = false;
    }

    private struct Site
    {
        public GrowingBlock Memory;
        public object? Owner;
        public Vector<int> Starts;
        public int Count;
    }
}

internal enum SweepBlock
{
    Point,
    Weights,
    Directions,
    Results,
    ChunkSums,
    ChunkValues,
    LaneSums,
    Rows,
    Outputs,
    Columns,
    Places,
    Doubts,
}
