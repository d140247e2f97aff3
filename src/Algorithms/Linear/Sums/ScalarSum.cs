namespace Composable;

/// <summary>The sum of a loss with one output a row.</summary>
internal sealed class ScalarSum<T>(RowTerms<T> terms) : LocalSum<T>(terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int Outputs => 1;

    public override double MostCurvature => Terms.Targets.Length == 0 ? 0 : Math.Max(
        Terms.Loss.MostCurvature(System.Numerics.Tensors.TensorPrimitives.Min<T>(Terms.Targets)),
        Terms.Loss.MostCurvature(System.Numerics.Tensors.TensorPrimitives.Max<T>(Terms.Targets)));

    public override double AddGradient(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> sums) =>
        Run(batch, new GradientWork<T>(Terms, point, batch.Weights, margins), sums);

    public double AddGradientKeepingSlopes(ReadOnlySpan<T> point, Span<T> slopes, Span<T> sums) =>
        Run(default, new KeepSlopesWork<T>(Terms, point, slopes), sums);

    public void AddGradientChange(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> slopes, Span<T> sums) =>
        Run(batch, new SlopeChangeWork<T>(Terms, point, batch.Weights, slopes), sums);

    /// <summary>Adds a gradient for each set of slopes that <see cref="AddGradientKeepingSlopes"/> wrote. Both lie one after another.</summary>
    public void AddGradientsOfSlopes(ReadOnlySpan<T> slopes, Span<T> gradients)
    {
        var layout = new BlockLayout(gradients.Length / Terms.Width, Terms.Width, Lanes: 0);
        Run(default, new SlopeBlockWork<T>(Terms, layout, slopes), gradients);
    }

    public void RowCurvatures(ReadOnlySpan<T> point, Span<T> curvatures)
    {
        // A parabola curves alike everywhere, so no row need be read.
        bool isConstant = Terms.Loss is LossKernel<T, SquaredLoss>;
        var work = new CurvatureWork<T>(Terms, isConstant ? [] : point, curvatures);
        Run(default, work, [], readsMatrix: !isConstant);
    }

    public override void AddHessianProducts(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        using var lease = Pool.Rent();
        var rows = RowsOf(batch);
        var layout = BlockLayout.For(Terms.Matrix, rows.Count, directions.Length / Terms.Width, Terms.Width);
        var blocks = new PackedBlocks<T>(layout, directions, products, lease.Scratch);
        var work = new HessianProductWork<T>(Terms, point, batch.Weights, layout, blocks.Vectors);
        lease.Scratch.Sweep.Run(Terms.Matrix, rows, work, blocks.Sums, weight: layout.Count);
        blocks.Unpack();
    }

    public override void Diagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> squares, Span<T> sums, Span<double> totals)
    {
        using var lease = Pool.Rent();

        // Ones are their own squares, so one set of sums then serves as both.
        int columns = Terms.Matrix.Columns;
        var both = Terms.Matrix.IsBinary ? sums[..columns] : lease.Scratch.Vectors(2 * columns);
        both.Clear();
        totals[0] = lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), new DiagonalWork<T>(Terms, point, batch.Weights), both);
        both[^columns..].CopyTo(sums);
        both[..columns].CopyTo(squares);
        if (Terms.HasIntercept)
        {
            sums[^1] = totals[0].To<T>();
            squares[^1] = sums[^1];
        }
    }

    public override double Sketch(
        ReadOnlySpan<T> point, Batch<T> batch, int rows, bool isPenalised, RandomSource random, Span<double> hessian)
    {
        using var lease = Pool.Rent();
        return GramSketch.Write(
            Terms, point, RowsOf(batch), batch.Weights, (rows, isPenalised, Total: null), ref random, lease.Scratch, hessian);
    }

    public override (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length)
    {
        Span<T> slope = [T.Zero];
        double value = Run(batch, new LineWork<T>(Terms, batch.Weights, margins, changes, length), slope, readsMatrix: false);
        return (value, slope[0].ToDouble());
    }
}
