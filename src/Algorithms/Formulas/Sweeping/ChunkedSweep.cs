using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>Runs a kernel over a batch in chunks, each with sums of its own, which are then added in order.</summary>
internal ref struct ChunkedSweep<TKernel> : IChunkedWork
    where TKernel : struct, IRowKernel
{
    private readonly TKernel _kernel;
    private readonly KernelShape _shape;
    private readonly ReadOnlySpan<double> _point;
    private readonly Batch<double> _batch;
    private ReadOnlySpan<double> _direction;
    private Span<double> _sums;
    private Span<double> _values;

    public ChunkedSweep(TKernel kernel, KernelShape shape, ReadOnlySpan<double> point, Batch<double> batch)
    {
        _kernel = kernel;
        _shape = shape;
        _point = point;
        _batch = batch;
        Plan = new SweepPlan(shape, batch.IsWhole ? shape.Rows : batch.Rows.Length);
    }

    public SweepPlan Plan { get; }

    /// <summary>For a kernel with outputs, the factor of each.</summary>
    public ReadOnlySpan<double> Factors { get; init; }

    /// <summary>The chunks' sums are whole cache lines apart, so that no two threads write to one.</summary>
    private readonly int Pitch => (_point.Length + 7) & ~7;

    /// <summary>
    /// Overwrites the result with the gradient, or with the Hessian times a direction if there is one. Returns the value.
    /// </summary>
    public double Sweep(ReadOnlySpan<double> direction, Span<double> result)
    {
        using var work = FormulaWork.Rent();
        _direction = direction;
        if (Plan.Chunks == 1)
            return Run(work, 0, result);

        _sums = work.Take<double>(SweepBlock.ChunkSums, checked(Plan.Chunks * Pitch));
        _values = work.Take<double>(SweepBlock.ChunkValues, Plan.Chunks);
        Parallelism.For(Plan.Chunks, this);
        Sums(0).CopyTo(result);
        double value = _values[0];
        for (int chunk = 1; chunk < Plan.Chunks; chunk++)
        {
            TensorPrimitives.Add(result, Sums(chunk), result);
            value += _values[chunk];
        }

        return value;
    }

    public readonly void Run(int chunk)
    {
        using var work = FormulaWork.Rent();
        _values[chunk] = Run(work, chunk, Sums(chunk));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddLanes(ReadOnlySpan<Vector<double>> lanes, Span<double> sums)
    {
        for (int index = 0; index < lanes.Length; index++)
            sums[index] += Vector.Sum(lanes[index]);
    }

    private readonly Span<double> Sums(int chunk) => _sums.Slice(chunk * Pitch, _point.Length);

    private readonly double Run(FormulaWork work, int chunk, Span<double> sums)
    {
        var sweep = new RowSweep(work, _batch, _shape.Rows)
        {
            Point = _point,
            Direction = _direction,
            Sums = sums,
            Width = _shape.Width,
            Factors = Factors,
            LaneSums = work.Take<Vector<double>>(SweepBlock.LaneSums, Plan.HasLanes ? sums.Length : 0),
        };
        sums.Clear();
        bool isProduct = !_direction.IsEmpty;
        var careful = isProduct ? KernelForm.CarefulProduct : KernelForm.CarefulGradient;
        var plain = Plan.HasLanes
            ? isProduct ? KernelForm.LaneProduct : KernelForm.LaneGradient
            : isProduct ? KernelForm.Product : KernelForm.Gradient;
        int first = Plan.Boundary(chunk), end = Plan.Boundary(chunk + 1);
        Run(plain, ref sweep, first, end);
        while (sweep.Deferred is var (tied, resumed) && tied < resumed)
        {
            Run(careful, ref sweep, tied, resumed);
            Run(plain, ref sweep, resumed, end);
        }

        if (sweep.AreLanesUsed)
            AddLanes(sweep.LaneSums, sums);

        // A finite value with a derivative that is not may be a 0·∞, which the careful form resolves.
        if (_shape.HasCareful && double.IsFinite(sweep.Total) && !TensorPrimitives.IsFiniteAll<double>(sums))
        {
            sums.Clear();
            sweep.ClearTotal();
            Run(careful, ref sweep, first, end);
        }

        return sweep.Total;
    }

    private readonly void Run(KernelForm form, ref RowSweep sweep, int first, int end)
    {
        sweep.Start(first, end);
        _kernel.Run(form, ref sweep);
    }
}
