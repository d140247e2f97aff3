namespace Composable.Authoring;

public static partial class Check
{
    /// <summary>The rows that are evaluated together, which is enough to fill the lanes of any vector.</summary>
    private const int RowsTogether = 16;

    /// <summary>
    /// Holds a generated model's value against that of your own methods at a point: for every row alone, for every row beside its
    /// neighbours, for every residual, for the penalty and for the whole. A run does so only on a sample, at its result.
    /// </summary>
    /// <returns>
    /// The first difference that rounding does not explain, with its row and both values. A method that gives two values for the same
    /// arguments fails too, and is named as the cause.
    /// </returns>
    /// <exception cref="ArgumentException">The point has the wrong length, or the model has no rows.</exception>
    public static CheckResult Source<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IObjective<double>, ISourceTerms
    {
        IObjective<double> objective = model;
        double[] at = Checked(objective, point);
        var source = (ISourceTerms)objective;
        int total = source.SourceRows;
        if (total < 1)
            throw new ArgumentException("The model has no rows to compare.", nameof(model));

        var audit = new SourceAudit<double>(source, at, [], []);
        var objection = default(Objection);
        for (int first = 0; first < total && !objection.IsRaised; first += Math.Min(RowsTogether, total - first))
            objection = CompareRows(audit, source, at, [.. Enumerable.Range(first, Math.Min(RowsTogether, total - first))]);

        if (!objection.IsRaised)
            objection = audit.Compare([.. Enumerable.Range(0, total)], objective.Evaluate(at, new double[at.Length]));

        double error = Math.Abs(objection.Claimed - objection.Found) / Math.Max(Math.Abs(objection.Claimed), Math.Abs(objection.Found));
        return objection.IsRaised
            ? new CheckResult(passed: false, NaNAsWorst(error), "Failed: " + objection.Describe(isGenerated: true))
            : new CheckResult(passed: true, 0, "Passed: the generated code and the model's own methods agree to rounding.");
    }

    /// <summary>Rows together, a row alone and a residual each run a kernel of their own.</summary>
    private static Objection CompareRows(SourceAudit<double> audit, ISourceTerms source, double[] point, int[] rows)
    {
        var objection = audit.Compare(rows, double.NaN);
        for (int k = 0; k < rows.Length && !objection.IsRaised; k++)
            objection = audit.Compare([rows[k]], double.NaN);

        if (objection.IsRaised || source is not IResiduals<double> { ResidualGroupSize: 1 } model || model is IRobustResiduals<double>)
            return objection;

        double[] residuals = new double[rows.Length];
        model.Linearize(point, rows[0], residuals, new double[rows.Length * point.Length]);
        double penalty = source.SourcePenalty(point);
        for (int k = 0; k < rows.Length; k++)
        {
            double square = residuals[k] * residuals[k];
            if (audit.Compare([rows[k]], square + penalty).IsRaised)
                return new Objection(Reason.UnlikeSource, rows[k], square, source.SourceTerm(point, rows[k]));
        }

        return default;
    }
}
