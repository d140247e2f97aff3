namespace Composable;

/// <summary>A Hessian, scaled to a diagonal of about 1 and factored with the largest pivots first.</summary>
internal sealed class PivotedHessian
{
    /// <summary>A point that is only near the minimum can move a pivot by up to this, either way.</summary>
    private const double PivotError = 1e-3;

    private readonly double[] _factor, _pivots;
    private readonly int[] _order;
    private readonly double _error;

    /// <param name="hessian">The matrix, which is overwritten.</param>
    /// <param name="norms">The root of each diagonal entry's size.</param>
    /// <param name="error">The error of the scaled entries. A smaller pivot may as well be 0.</param>
    public PivotedHessian(double[] hessian, double[] norms, double error)
    {
        int size = norms.Length;
        (_factor, Norms, _error) = (hessian, norms, error);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                _factor[(i * size) + j] /= (norms[i] > 0 ? norms[i] : 1) * (norms[j] > 0 ? norms[j] : 1);
        }

        _order = [.. Enumerable.Range(0, size)];
        _pivots = new double[size];
        Rank = new PivotedCholesky(_factor, _order).Factor(error, _pivots);
    }

    public double[] Norms { get; }

    public int Rank { get; }

    /// <summary>The number of pivots that are beyond doubt.</summary>
    public int SureRank => _pivots.Take(Rank).TakeWhile(static pivot => pivot > PivotError).Count();

    /// <summary>A variable along which the model clearly curves down.</summary>
    public int? Descent => _order.Where((_, k) => k >= Rank && _pivots[k] < -PivotError).Cast<int?>().FirstOrDefault();

    /// <summary>The inverse among the first so many pivots.</summary>
    public FactorInverse Inverse(int rank)
    {
        double error = _pivots.Skip(rank).Select(static pivot => -pivot).Append(_error).Max();
        return new(_factor, _order, rank, Norms, rowNorm => error * rowNorm * rowNorm);
    }
}
