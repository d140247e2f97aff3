namespace Composable;

/// <summary>
/// Inverts RᵀR for a pivoted factor R = [R₁ R₂], whose square part R₁ belongs to the independent variables. Each column of R₁⁻¹R₂
/// gives a move that changes nothing, and the variables that no such move touches are determined.
/// </summary>
/// <param name="factor">R for columns of norm 1, a row after another.</param>
/// <param name="order">The variable of each column.</param>
/// <param name="rank">The size of R₁.</param>
internal readonly struct FactorInverse(double[] factor, int[] order, int rank)
{
    /// <summary>However large the bound on its error, this share in a move that changes nothing is real.</summary>
    private const double SureShare = 1e-3;

    private int Size => order.Length;

    /// <summary>The inverse in the variables' own units and order, times a variance.</summary>
    /// <param name="norms">The norms by which the columns were divided.</param>
    /// <param name="variance">The factor of all entries.</param>
    /// <param name="leastShare">The rounding error in a row of R₁⁻¹R₂, from the norm of that row of R₁⁻¹.</param>
    /// <param name="filling">A symmetric matrix to stand between two inverses, or null for one inverse alone.</param>
    public double[,] Covariance(double[] norms, double variance, Func<double, double> leastShare, double[]? filling = null)
    {
        double[]?[] rows = new double[]?[Size];
        double[] inverse = new double[filling is null ? 0 : rank * rank];
        for (int i = 0; i < rank; i++)
        {
            double[] row = SolvedRow(i);
            double error = Math.Min(leastShare(Vectors.Norm<double>(row.AsSpan(0, rank))), SureShare);
            rows[i] = Vectors.Norm<double>(row.AsSpan(rank)) <= error ? row[..rank] : null;
            if (filling is not null)
                row.AsSpan(0, rank).CopyTo(inverse.AsSpan(i * rank));
        }

        double[]?[] filled = filling is null ? rows : Filled(rows, inverse, filling, norms);

        var covariance = new double[Size, Size];
        for (int i = 0; i < Size; i++)
        {
            for (int k = i; k < Size; k++)
            {
                var (one, other) = (order[i], order[k]);
                double entry = (filled[i], rows[k]) is ({ } left, { } right)
                    ? variance * Vectors.Dot<double>(left, right) / norms[one] / norms[other]
                    : i == k ? double.PositiveInfinity : double.NaN;
                covariance[one, other] = entry;
                covariance[other, one] = entry;
            }
        }

        return covariance;
    }

    /// <summary>Each row times LᵀBL, where L is R₁⁻¹ and B the filling in the factor's units and order.</summary>
    private double[]?[] Filled(double[]?[] rows, double[] inverse, double[] filling, double[] norms)
    {
        double[]?[] filled = new double[]?[Size];
        double[] moved = new double[rank];
        for (int i = 0; i < rank; i++)
        {
            if (rows[i] is not { } row)
                continue;

            for (int k = 0; k < rank; k++)
                moved[k] = Vectors.Dot<double>(inverse.AsSpan(k * rank, rank), row) / norms[order[k]];

            double[] result = filled[i] = new double[rank];
            for (int j = 0; j < rank; j++)
            {
                double sum = 0;
                for (int k = 0; k < rank; k++)
                    sum += filling[(order[j] * Size) + order[k]] * moved[k];

                Vectors.AddScaled<double>(result, sum / norms[order[j]], inverse.AsSpan(j * rank, rank));
            }
        }

        return filled;
    }

    /// <summary>A row of [R₁⁻¹, −R₁⁻¹R₂], by forward substitution.</summary>
    private double[] SolvedRow(int index)
    {
        double[] row = new double[Size];
        row[index] = 1;
        for (int i = index; i < rank; i++)
        {
            var rest = factor.AsSpan(i * (Size + 1), Size - i);
            row[i] /= rest[0];
            Vectors.AddScaled<double>(row.AsSpan(i + 1), -row[i], rest[1..]);
        }

        return row;
    }
}
