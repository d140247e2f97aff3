namespace Composable;

/// <summary>What single rows of a least-squares model do to its errors. It is asked only of models with few variables.</summary>
internal sealed class RowInfluence(Likelihood likelihood)
{
    /// <summary>A row with more leverage than this pulls the fit so close that its residual shows little of its noise.</summary>
    private const double HighLeverage = 0.5;

    /// <summary>A loss counts a row in full if it gives it this share of the greatest weight.</summary>
    private const double FullWeight = 0.5;

    /// <summary>The share of each variable's variance that comes from rows of high leverage.</summary>
    /// <param name="inverse">The inverse of the information.</param>
    public double[] SharesOfLeverage(Spread inverse)
    {
        double[] shares = new double[likelihood.Size];
        double[,]? covariance = null;
        foreach (double[] slopes in Slopes().Where(slopes => inverse.Along(slopes).Variance > HighLeverage))
        {
            covariance ??= inverse.Covariance();
            for (int j = 0; j < shares.Length; j++)
            {
                double pull = slopes.Select((slope, k) => double.IsFinite(covariance[j, k]) ? slope * covariance[j, k] : 0).Sum();
                shares[j] += pull * pull / covariance[j, j];
            }
        }

        return shares;
    }

    /// <summary>The share of the residuals that lie within the scale of the loss.</summary>
    public double ShareWithinScale()
    {
        var softened = likelihood.Tiles(isScaled: true).SelectMany(static tile => tile.Residuals);
        double[] weights = [.. softened.Zip(likelihood.PlainResiduals(), static (soft, plain) => Math.Pow(soft / plain, 2))];
        double least = FullWeight * weights.Where(double.IsFinite).DefaultIfEmpty().Max();
        return weights.Count(weight => !(weight < least)) / (double)weights.Length;
    }

    /// <summary>The residuals that are 0 and have no slope, as those are that a lambda never wrote.</summary>
    public int IdleRows() =>
        Slopes().Zip(likelihood.PlainResiduals()).Count(static row => row.Second == 0 && Array.TrueForAll(row.First, static slope => slope == 0));

    /// <summary>Each row of the Jacobian in the free variables, in an array that is used again.</summary>
    private IEnumerable<double[]> Slopes()
    {
        double[] slopes = new double[likelihood.Size];
        foreach (var (residuals, jacobian) in likelihood.Tiles(isScaled: true))
        {
            for (int row = 0; row < residuals.Length; row++)
            {
                for (int j = 0; j < slopes.Length; j++)
                    slopes[j] = jacobian[(j * residuals.Length) + row];

                likelihood.Restriction.ClearHeld(slopes);
                yield return slopes;
            }
        }
    }
}
