using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Finds the <see cref="Information"/> of a model from its sparse Jacobian or Hessian.</summary>
internal static class SparseInformation
{
    /// <summary>Null for a model that offers no such matrix, or whose matrix is too dense.</summary>
    public static Information? TryFind(Likelihood likelihood)
    {
        int size = likelihood.Size;
        bool isPlain = likelihood.Form == LikelihoodForm.Squares;
        double[] residuals = new double[isPlain ? likelihood.Observations : 0];
        var matrix = isPlain
            ? Jacobian(likelihood, residuals)
            : (likelihood.Model as ISparseHessian<double>)?.SparseHessian(likelihood.Point, null, ModelFitting.MostEntries(size, size));
        if (matrix is null)
            return null;

        var restriction = likelihood.Restriction;
        double[] norms = isPlain ? ColumnNorms(matrix) : DiagonalRoots(matrix, likelihood.Scale);
        restriction.ClearHeld(norms);
        if (Array.FindIndex(norms, static norm => !double.IsFinite(norm)) is >= 0 and var broken)
            return isPlain ? throw likelihood.NotFinite("The residuals or their derivatives are") : Information.NotFinite(size, broken);

        var (units, slopes) = restriction.Scale(likelihood.Point, norms);
        (SparseRows, double)[] curved = slopes.Rows > 0 ? [(restriction.Curvature(likelihood.Point), likelihood.Scale)] : [];
        SparseParts parts = isPlain ? new(units, [(matrix, 1)], curved, slopes) : new(units, [], [(matrix, likelihood.Scale), .. curved], slopes);
        var inverse = new SparseInverse(parts);
        if (!inverse.IsFinite || inverse.CurvesDown)
            return inverse.IsFinite ? Information.CurvesDown(size, null) : Information.NotFinite(size, null);

        var spread = new SparseSpread(parts, inverse);
        return new(spread, inverse.Rank - restriction.IsHeld.Count(true), () => new SparseSandwich(parts, spread, RowGradients(likelihood)))
        {
            Squares = isPlain ? Vectors.Dot<double>(residuals, residuals) : double.NaN,
            IsRough = inverse.IsRough,
        };
    }

    private static SparseRows? Jacobian(Likelihood likelihood, double[] residuals) => (likelihood.Model as ISparseResiduals<double>)
        ?.LinearizeSparsely(likelihood.Point, residuals, null, ModelFitting.MostEntries(residuals.Length, likelihood.Size));

    [MethodImpl(Compile.OutOfLine)]
    private static double[] ColumnNorms(SparseRows matrix)
    {
        double[] squares = new double[matrix.Columns];
        ReadOnlySpan<double> values = matrix.Values;
        for (int k = 0; k < values.Length; k++)
            squares[matrix.ColumnIndices[k]] += values[k] * values[k];

        return Array.ConvertAll(squares, Math.Sqrt);
    }

    private static double[] DiagonalRoots(SparseRows lower, double factor) =>
        [.. Enumerable.Range(0, lower.Rows).Select(j => Math.Sqrt(factor * Math.Abs(lower.Values[lower.RowStarts[j + 1] - 1])))];

    /// <summary>The gradient of each row's part of the likelihood, without the held variables.</summary>
    private static SparseRows RowGradients(Likelihood likelihood)
    {
        double[] residuals = new double[likelihood.Observations];
        double[] free = Array.ConvertAll(likelihood.Restriction.IsHeld, static isHeld => isHeld ? 0.0 : 1);
        var slopes = likelihood.Residuals is not null
            ? Jacobian(likelihood, residuals)
            : (likelihood.Model as ISparseHessian<double>)
                ?.SparseTermGradients(likelihood.Point, ModelFitting.MostEntries(likelihood.Rows, likelihood.Size));
        var rows = new SparseRowsBuilder();
        if (slopes is null)
        {
            likelihood.VisitRowGradients(gradient =>
            {
                rows.Add(gradient);
                rows.EndRow();
            });
        }

        int group = likelihood.Residuals?.ResidualGroupSize ?? 1;
        for (int line = 0; line < slopes?.Rows; line++)
        {
            rows.Add(slopes, line, likelihood.Residuals is null ? 1 : residuals[line], free);
            if ((line + 1) % group == 0)
                rows.EndRow();
        }

        return rows.Build(likelihood.Size);
    }
}
