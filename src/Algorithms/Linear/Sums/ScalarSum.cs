using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>The sum of a loss with one output a row.</summary>
internal sealed class ScalarSum<T>(RowTerms<T> terms) : LocalSum<T>(terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Long dense rows are not read for their margins if at most one weight in this many is not zero.</summary>
    private const int ColumnsPerUsedColumn = 16;

    /// <summary>Shorter rows are still in the cache for the gradient, so reading them for the margins costs little.</summary>
    private const int LeastColumnsToSkip = 4096;

    public override int Outputs => 1;

    public override double MostCurvature => Terms.Targets.Length == 0 ? 0 : Math.Max(
        Terms.Loss.MostCurvature(System.Numerics.Tensors.TensorPrimitives.Min<T>(Terms.Targets)),
        Terms.Loss.MostCurvature(System.Numerics.Tensors.TensorPrimitives.Max<T>(Terms.Targets)));

    public override double AddGradient(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> sums)
    {
        using var lease = Pool.Rent();
        var known = batch.IsWhole && margins.IsEmpty ? MarginsFromFewColumns(point, lease.Scratch) : margins;
        return lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), new GradientWork<T>(Terms, point, batch.Weights, known), sums);
    }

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

        // Ones are their own squares, so one set of sums then serves as both. Two spans that lie end to end need no copy either.
        int columns = Terms.Matrix.Columns;
        bool areAdjacent = !Terms.HasIntercept && Unsafe.AreSame(ref Unsafe.Add(ref squares[0], columns), ref sums[0]);
        var both = Terms.Matrix.IsBinary ? sums[..columns]
            : areAdjacent ? MemoryMarshal.CreateSpan(ref squares[0], 2 * columns)
            : lease.Scratch.Vectors(2 * columns);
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

    /// <summary>All rows' margins from the columns whose weights are not zero, or nothing if a sweep would find them faster.</summary>
    private ReadOnlySpan<T> MarginsFromFewColumns(scoped ReadOnlySpan<T> point, Scratch<T> scratch)
    {
        var matrix = Terms.Matrix;
        if (matrix.IsSparse || matrix.Columns < LeastColumnsToSkip || point.IsEmpty)
            return [];

        int used = 0;
        foreach (T weight in point)
            used += weight == T.Zero ? 0 : 1;

        if (used > matrix.Columns / ColumnsPerUsedColumn)
            return [];

        var margins = scratch.PerRow(matrix.Rows);
        margins.Fill(Terms.HasIntercept ? point[^1] : T.Zero);
        for (int column = 0; column < matrix.Columns; column++)
        {
            if (point[column] != T.Zero)
                matrix.ByColumns.Add(column, point[column], [], margins);
        }

        return margins;
    }
}
