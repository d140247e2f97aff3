namespace Composable;

/// <summary>
/// Inverts RᵀR for a pivoted factor R = [R₁ R₂], whose square part R₁ belongs to the independent variables. Each column of R₁⁻¹R₂
/// gives a move that changes nothing, and a sum of the variables is determined if no such move changes it.
/// </summary>
/// <param name="factor">R for columns of norm 1, a row after another.</param>
/// <param name="order">The variable of each column.</param>
/// <param name="rank">The size of R₁.</param>
/// <param name="norms">The norms by which the columns were divided.</param>
/// <param name="leastShare">The rounding error in a row of R₁⁻¹R₂, from the norm of that row of R₁⁻¹.</param>
internal sealed class FactorInverse(double[] factor, int[] order, int rank, double[] norms, Func<double, double> leastShare)
{
    /// <summary>However large the bound on its error, this share in a move that changes nothing is real.</summary>
    private const double SureShare = 1e-3;

    /// <summary>The number of independent variables.</summary>
    public int Rank => rank;

    private int Size => order.Length;

    /// <summary>Pivots the triangle of a QR factorisation.</summary>
    /// <param name="triangle">The triangle, a row after another.</param>
    /// <param name="norms">The size of each column, beside which its errors are small.</param>
    /// <param name="leastPivot">The share of a column that may be error.</param>
    public static FactorInverse OfTriangle(double[] triangle, double[] norms, double leastPivot = PivotedQr.LeastPivot)
    {
        double[] factor = new double[triangle.Length];
        int[] order = [.. Enumerable.Range(0, norms.Length)];
        int rank = PivotedQr.Factor(triangle, norms, order, factor, new double[triangle.Length]);
        rank = Enumerable.Range(0, rank).TakeWhile(k => Math.Abs(factor[k * (order.Length + 1)]) > leastPivot).Count();
        return new(factor, order, rank, norms, rowNorm => leastPivot * rowNorm);
    }

    /// <summary>R₁⁻ᵀ times the slopes of a sum, whose squares add up to its variance.</summary>
    /// <param name="slopes">The slopes, in the variables' own units and order.</param>
    /// <param name="slopeError">Their relative error.</param>
    public (double[] Loadings, bool IsDetermined) Whiten(ReadOnlySpan<double> slopes, double slopeError)
    {
        double[] row = new double[Size];
        bool hasIdleVariable = false;
        for (int k = 0; k < Size; k++)
        {
            double slope = slopes[order[k]], norm = norms[order[k]];
            row[k] = norm > 0 ? slope / norm : 0;
            hasIdleVariable |= slope != 0 && !(norm > 0);
        }

        double length = Vectors.Norm<double>(row);
        for (int i = 0; i < rank; i++)
        {
            if (row[i] == 0)
                continue;

            var rest = factor.AsSpan(i * (Size + 1), Size - i);
            row[i] /= rest[0];
            Vectors.AddScaled<double>(row.AsSpan(i + 1), -row[i], rest[1..]);
        }

        double[] loadings = row[..rank];
        double share = length == 0 ? 0 : Math.Min(leastShare(Vectors.Norm<double>(loadings) / length) + slopeError, SureShare);
        return (loadings, !hasIdleVariable && Vectors.Norm<double>(row.AsSpan(rank)) <= share * length);
    }

    /// <summary>The inverse times some slopes, with the dependent variables held.</summary>
    public double[] Solve(ReadOnlySpan<double> slopes)
    {
        double[] scaled = Whiten(slopes, slopeError: 0).Loadings, move = new double[Size];
        Substitution.Upper<double>(factor, Size, rank, scaled);
        for (int k = 0; k < rank; k++)
            move[order[k]] = scaled[k] / norms[order[k]];

        return move;
    }
}
