namespace Composable;

/// <summary>Σ c·xxᵀ from the rows that have the most curvature c.</summary>
internal static class GramSketch
{
    private const int RowsInPilot = 512;

    /// <summary>Dense rows are costly to visit, so only this many times the rows wanted are considered.</summary>
    private const int CandidatesPerRow = 6;

    /// <summary>Writes the upper triangle from about so many rows, and returns how many it visited. Knowing the total of c saves a pilot.</summary>
    public static int Write<T>(
        RowTerms<T> terms, ReadOnlySpan<T> point, RowSet all, ReadOnlySpan<T> weights, (int Rows, bool IsPenalised, double? Total) plan, ref RandomSource random, Scratch<T> scratch, Span<double> hessian)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int candidates = terms.Matrix.IsSparse ? all.Count : (int)Math.Min(all.Count, (long)CandidatesPerRow * plan.Rows);
        int piloted = plan.Total is null ? Math.Min(all.Count, RowsInPilot) : 0;

        // A row is kept with probability min(1, its curvature over the threshold), and then counts for at least the threshold.
        var pilot = new CurvatureTotal();
        CurvatureScan.Run(terms, point, all, weights, piloted, ref random, ref pilot);
        var picker = new RowPicker(Math.Max(1e-300, (plan.Total ?? pilot.Total) / (all.Count <= plan.Rows ? 1e4 * plan.Rows : plan.Rows)), random.NextBits());
        hessian.Clear();
        if (terms.Matrix.IsSparse)
            SparseGram.Add(terms, point, all, weights, picker, scratch, hessian);
        else if (typeof(T) == typeof(float) || (terms.Matrix.Columns >= 100 && plan.IsPenalised))
            scratch.SingleGram.Add(terms, point, all, weights, candidates, picker, ref random, hessian);
        else
            scratch.DoubleGram.Add(terms, point, all, weights, candidates, picker, ref random, hessian);

        return candidates + piloted;
    }
}
