namespace Composable.Authoring;

/// <summary>Finds how fast each residual changes along a direction, a chunk of rows at a time.</summary>
internal readonly ref struct RateSweep<TKernel>(
    TKernel kernel, KernelShape shape, ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> rates) : IChunkedWork
    where TKernel : struct, IRowKernel
{
    private readonly ReadOnlySpan<double> _point = point, _direction = direction;
    private readonly Span<double> _rates = rates;

    public SweepPlan Plan { get; } = new(shape, shape.Rows);

    /// <summary>Receives the residuals themselves, from a kernel with outputs, unless it is empty.</summary>
    public Span<double> Values { get; init; }

    public void Run(int chunk)
    {
        using var work = FormulaWork.Rent();
        var sweep = new RowSweep(work, default, rows: 1)
        {
            Point = _point,
            Direction = _direction,
            Sums = work.Take<double>(SweepBlock.Results, _point.Length),
            Width = shape.Width,
            Outputs = shape.Outputs == 0 ? _rates : Values,
            Twins = _rates,
        };
        var plain = Plan.HasLanes ? KernelForm.LaneProduct : KernelForm.Product;
        int first = Plan.Boundary(chunk), end = Plan.Boundary(chunk + 1);
        FormulaJacobians.Run(kernel, plain, ref sweep, first, end);
        while (sweep.Deferred is var (tied, resumed) && tied < resumed)
        {
            for (int residual = tied * shape.Width; residual < resumed * shape.Width; residual++)
                RunCarefully(ref sweep, residual);

            FormulaJacobians.Run(kernel, plain, ref sweep, resumed, end);
        }

        for (int residual = first * shape.Width; shape.HasCareful && residual < end * shape.Width; residual++)
        {
            if (!double.IsFinite(_rates[residual]))
                RunCarefully(ref sweep, residual);
        }
    }

    /// <summary>Takes a rate from the residual's careful gradient, so that it agrees with the product by the transpose.</summary>
    private void RunCarefully(ref RowSweep sweep, int residual)
    {
        (int row, sweep.Picked) = Math.DivRem(residual, shape.Width);
        sweep.Sums.Clear();
        FormulaJacobians.Run(kernel, KernelForm.CarefulGradient, ref sweep, row, row + 1);

        // An infinite slope does no harm along a variable that stays where it is.
        double rate = 0;
        for (int j = 0; j < _direction.Length; j++)
            rate += _direction[j] == 0 ? 0 : _direction[j] * sweep.Sums[j];

        _rates[residual] = rate;
    }
}
