namespace Composable;

// A dense Hessian from the rows that have the most curvature.
public sealed partial class LinearProblem<T> : IHessianSketch<T>
{
    private const int RowsInPilot = 512;

    /// <summary>Dense rows are costly to visit, so only this many times the rows wanted are considered.</summary>
    private const int CandidatesPerRow = 6;

    /// <summary>Whether factoring a dense Hessian costs little, outright or beside some dozens of passes over the data.</summary>
    internal bool IsNarrow => Dimension <= 500 || (Dimension <= 4000 && Math.Pow(Dimension, 3) <= 3000.0 * Data.Features.Entries);

    /// <inheritdoc/>
    public double SketchHessian(ReadOnlySpan<T> point, Batch<T> batch, int rows, ref RandomSource random, Span<double> hessian)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(hessian.Length, Dimension * Dimension, nameof(hessian));
        ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
        var scratch = RentScratch();
        var all = RowsOf(batch);
        var at = UnlessZero(point);
        int candidates = Data.Features.IsSparse ? all.Count : (int)Math.Min(all.Count, (long)CandidatesPerRow * rows);

        // A row is kept with probability min(1, its curvature over the threshold), and then counts for at least the threshold.
        var pilot = new CurvatureTotal();
        CurvatureScan.Run(Terms, at, all, batch.Weights, Math.Min(all.Count, RowsInPilot), ref random, ref pilot);
        var picker = new RowPicker(Math.Max(1e-300, pilot.Total / (all.Count <= rows ? 1e4 * rows : rows)), random.NextBits());
        hessian.Clear();
        if (Data.Features.IsSparse)
            SparseGram.Add(Terms, at, all, batch.Weights, picker, scratch, hessian);
        else if (typeof(T) == typeof(float) || (Dimension > 100 && L2 > 0))
            scratch.SingleGram.Add(Terms, at, all, batch.Weights, candidates, picker, ref random, hessian);
        else
            scratch.DoubleGram.Add(Terms, at, all, batch.Weights, candidates, picker, ref random, hessian);

        for (int j = 0; j < Data.Columns; j++)
            hessian[(j * Dimension) + j] += L2;

        _spareScratch = scratch;
        return (double)(candidates + Math.Min(all.Count, RowsInPilot)) / Rows;
    }
}
