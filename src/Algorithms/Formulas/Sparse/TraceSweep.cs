using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// Records the traces of two kernels, a chunk of rows at a time: those of a sum and its penalty, or of equalities and inequalities.
/// The second kernel's outputs follow those of the first.
/// </summary>
internal readonly ref struct TraceSweep<TFirst, TSecond>
    where TFirst : struct, IRowKernel
    where TSecond : struct, IRowKernel
{
    /// <summary>With this many rows a chunk's trace stays in the caches, and a new pattern in one row costs little.</summary>
    private const int ChunkRows = 256;

    /// <summary>Each entry of a matrix may take this much work before the structure counts as dense, and any matrix this much more.</summary>
    private const long WorkPerEntry = 16, LeastLimit = 1 << 16;

    /// <summary>The positions in a trace and in its plan must fit in an integer.</summary>
    private const long MostLimit = 1 << 28;

    private readonly TFirst _first;
    private readonly TSecond _second;
    private readonly KernelShape _firstShape, _secondShape;
    private readonly ReadOnlySpan<double> _point;

    /// <param name="first">The first kernel.</param>
    /// <param name="second">The second, or <see cref="NoPenalty"/>.</param>
    /// <param name="point">The variables, and for constraints room for the weights that their kernels read.</param>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="maxEntries">The most entries that the caller can use.</param>
    public TraceSweep(TFirst first, TSecond second, ReadOnlySpan<double> point, int dimension, int maxEntries)
    {
        _first = first;
        _second = second;
        _firstShape = first.Shape;
        _secondShape = second.Shape;
        _point = point;
        Dimension = dimension;
        MostEntries = maxEntries;
    }

    public int Dimension { get; }

    public int MostEntries { get; }

    /// <summary>The most work of all chunks together.</summary>
    public int Limit => (int)Math.Min((WorkPerEntry * MostEntries) + LeastLimit, MostLimit);

    public int Chunks => FirstChunks + (_secondShape.Rows > 0 ? 1 : 0);

    public int Outputs => FirstOutputs + _secondShape.Outputs;

    private int FirstChunks => (_firstShape.Rows + ChunkRows - 1) / ChunkRows;

    private int FirstOutputs => _firstShape.Rows * _firstShape.Outputs;

    /// <summary>The number of the first output of a chunk, or of all after the last.</summary>
    public int Boundary(int chunk) => chunk < FirstChunks ? chunk * ChunkRows * _firstShape.Outputs : chunk < Chunks ? FirstOutputs : Outputs;

    /// <summary>The sizes of a chunk's kernel.</summary>
    public KernelShape ShapeOf(int chunk) => chunk < FirstChunks ? _firstShape : _secondShape;

    /// <summary>Runs some work for all chunks, on one thread if the model asks for that.</summary>
    public void For<TWork>(TWork work)
        where TWork : struct, IChunkedWork, allows ref struct
    {
        if (!_firstShape.IsSerial && !_secondShape.IsSerial)
        {
            Parallelism.For(Chunks, work);
            return;
        }

        for (int chunk = 0; chunk < Chunks; chunk++)
            work.Run(chunk);
    }

    /// <summary>Runs a chunk's rows. The trace has no links if it went beyond the limit.</summary>
    /// <param name="chunk">The chunk.</param>
    /// <param name="work">Holds the trace.</param>
    /// <param name="values">Receives the chunk's outputs, unless it is empty.</param>
    /// <param name="doubts">Receives whether each of its rows met a tie, unless it is empty.</param>
    [MethodImpl(Compile.OutOfLine)]
    public Trace Record(int chunk, FormulaWork work, Span<double> values, Span<bool> doubts)
    {
        var shape = ShapeOf(chunk);
        int firstRow = chunk < FirstChunks ? chunk * ChunkRows : 0, outputs = Boundary(chunk + 1) - Boundary(chunk);
        var places = work.Take<double>(SweepBlock.Places, outputs);
        var sweep = new RowSweep(work, default, rows: 1)
        {
            Point = _point[..shape.Dimension],
            Width = shape.Outputs,
            FirstRow = firstRow,
            Outputs = values,
            Twins = places,
            Doubts = doubts,
        };
        work.StartTrace(outputs, Limit);
        sweep.Start(firstRow, Math.Min(firstRow + ChunkRows, shape.Rows));
        if (chunk < FirstChunks)
            _first.Run(KernelForm.Gradient, ref sweep);
        else
            _second.Run(KernelForm.Gradient, ref sweep);

        return new Trace(work.EndTrace(places), outputs, shape.HasLanes ? Vector<double>.Count : 1, Dimension);
    }
}

/// <summary>The work that all chunks have done. Once that is too much the rest do none, so a dense model is soon given up.</summary>
internal sealed class TraceBudget
{
    private long _left;

    public bool IsSpent => Volatile.Read(ref _left) < 0;

    public void Start(int limit) => _left = limit;

    /// <summary>Counts a chunk's plan. A chunk without one spends all.</summary>
    public void Spend(TracePlan? plan) => Interlocked.Add(ref _left, -(plan?.Work ?? int.MaxValue));
}
