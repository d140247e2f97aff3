using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>Traces a sum a few rows at a time, and adds up their diagonals. Each chunk has sums of its own, which are added in order.</summary>
internal ref struct DiagonalSweep<TKernel> : IChunkedSum
    where TKernel : struct, IRowKernel
{
    /// <summary>The trace of this many short rows stays in the nearest cache.</summary>
    private const int TracedRows = 16;

    /// <summary>A longer trace of so few rows belongs to a dense model.</summary>
    private const int LongestTrace = 1 << 24;

    /// <summary>Each chunk keeps two numbers for a variable, so there are fewer chunks than a gradient has.</summary>
    private const int MostChunks = 16;

    private readonly TKernel _kernel;
    private readonly KernelShape _shape;
    private readonly ReadOnlySpan<double> _point;
    private readonly bool _isSquared;
    private readonly int _chunks;
    private Span<DiagonalPass.Entry> _sums;

    /// <param name="kernel">Records the trace.</param>
    /// <param name="point">The variables.</param>
    /// <param name="isSquared">Whether a row's term is the mean of its outputs' squares, and not its one output.</param>
    public DiagonalSweep(TKernel kernel, ReadOnlySpan<double> point, bool isSquared)
    {
        _kernel = kernel;
        _shape = kernel.Shape;
        _point = point;
        _isSquared = isSquared;
        _chunks = Math.Min(MostChunks, new SweepPlan(_shape, _shape.Rows).Chunks);
    }

    /// <summary>Adds to the diagonal and any counts. Returns the <see cref="DiagonalPass.Flatness"/>, or NaN if a trace was too long.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public double Add(Span<double> diagonal, Span<double> counts)
    {
        using var work = FormulaWork.Rent();
        _sums = work.Take<DiagonalPass.Entry>(SweepBlock.ChunkSums, checked(_chunks * _point.Length));
        double flatness = Parallelism.Sum(_chunks, this);
        for (int chunk = 0; chunk < _chunks; chunk++)
        {
            var entries = Sums(chunk);
            for (int j = 0; j < entries.Length; j++)
                diagonal[j] += entries[j].Sum;

            for (int j = 0; j < counts.Length; j++)
                counts[j] += entries[j].Count;
        }

        return flatness;
    }

    [MethodImpl(Compile.OutOfLine)]
    public readonly double Run(int chunk)
    {
        using var work = FormulaWork.Rent();
        Sums(chunk).Clear();
        var pass = new DiagonalPass(Sums(chunk));
        int end = Parallelism.Boundary(_shape.Rows, chunk + 1, _chunks);
        for (int first = Parallelism.Boundary(_shape.Rows, chunk, _chunks); first < end; first += TracedRows)
        {
            if (!TryAdd(ref pass, work, first, Math.Min(TracedRows, end - first)))
                return double.NaN;
        }

        return pass.Flatness;
    }

    private readonly Span<DiagonalPass.Entry> Sums(int chunk) => _sums.Slice(chunk * _point.Length, _point.Length);

    [MethodImpl(Compile.OutOfLine)]
    private readonly bool TryAdd(ref DiagonalPass pass, FormulaWork work, int first, int rows)
    {
        int width = _shape.Outputs;
        var places = work.Take<double>(SweepBlock.Places, rows * width);
        var sweep = new RowSweep(work, default, rows: 1) { Point = _point, Width = width, FirstRow = first, Twins = places };
        work.StartTrace(places.Length, LongestTrace);
        sweep.Start(first, first + rows);
        _kernel.Run(KernelForm.Gradient, ref sweep);
        var links = work.EndTrace(places);
        if (links.IsEmpty)
            return false;

        pass.Start(new Trace(links, places.Length, _shape.HasLanes ? Vector<double>.Count : 1, _point.Length), work);
        double weight = 1 / ((double)_shape.Rows * width);
        for (int output = 0; output < places.Length; output++)
            pass.Seed(output, _isSquared ? 0 : weight, _isSquared ? 2 * weight : 0);

        pass.Run(work.TraceSlopes(links.Length));
        return true;
    }
}
