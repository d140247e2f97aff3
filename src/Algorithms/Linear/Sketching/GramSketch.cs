namespace Composable;

/// <summary>Σ c·xxᵀ from the rows that have the most curvature c.</summary>
internal static class GramSketch
{
    /// <summary>The rows that estimate the total curvature. It only sets how many rows are kept, so it may be rough.</summary>
    private const int RowsInPilot = 512;

    /// <summary>Dense rows are costly to visit, so only this many times the rows wanted are considered.</summary>
    private const int CandidatesPerRow = 6;

    /// <summary>Where all rows are wanted, the threshold is lowered by this factor, so that only negligible ones are dropped.</summary>
    private const double KeepAllFactor = 1e4;

    /// <summary>Keeps the threshold above 0 where no row has any curvature.</summary>
    private const double LeastThreshold = 1e-300;

    /// <summary>From this width the product's time counts, so it is taken in float if a penalty covers the rounding error.</summary>
    private const int LeastColumnsForFloat = 100;

    /// <summary>
    /// Writes the upper triangle from about so many rows, and returns how many it visited. Knowing
    /// the total of c saves a pilot.
    /// </summary>
    public static int Write<T>(
        RowTerms<T> terms,
        ReadOnlySpan<T> point,
        RowSet all,
        ReadOnlySpan<T> weights,
        (int Rows, bool IsPenalised, double? Total) plan,
        ref RandomSource random,
        Scratch<T> scratch,
        Span<double> hessian)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int candidates = terms.Matrix.IsSparse ? all.Count : (int)Math.Min(all.Count, (long)CandidatesPerRow * plan.Rows);
        int piloted = plan.Total is null ? Math.Min(all.Count, RowsInPilot) : 0;

        // A row is kept with probability min(1, its curvature over the threshold), and then counts for at least the threshold.
        var pilot = new CurvatureTotal();
        CurvatureScan.Run(terms, point, all, weights, piloted, ref random, ref pilot);
        double divisor = all.Count <= plan.Rows ? KeepAllFactor * plan.Rows : plan.Rows;
        double threshold = Math.Max(LeastThreshold, (plan.Total ?? pilot.Total) / divisor);
        var picker = new RowPicker(threshold, random.NextBits());
        hessian.Clear();
        if (terms.Matrix.IsSparse)
            SparseGram.Add(terms, point, all, weights, picker, scratch, hessian);
        else if (typeof(T) == typeof(float) || (terms.Matrix.Columns >= LeastColumnsForFloat && plan.IsPenalised))
            DenseGram<T, float>.Add(terms, point, all, weights, candidates, picker, ref random, scratch, hessian);
        else
            DenseGram<T, double>.Add(terms, point, all, weights, candidates, picker, ref random, scratch, hessian);

        return candidates + piloted;
    }
}
