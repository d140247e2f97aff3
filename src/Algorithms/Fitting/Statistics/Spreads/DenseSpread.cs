namespace Composable;

/// <summary>
/// A covariance from a dense factor of the information A: its inverse, or the sandwich A⁻¹BA⁻¹. Each sum of the estimates gets a
/// vector, its loadings, and the dot product of two of those is a covariance. So no variance loses digits to cancellation.
/// </summary>
/// <param name="size">The number of estimates.</param>
/// <param name="reduce">Rewrites slopes by the estimates as slopes by the factor's variables. It may overwrite them.</param>
/// <param name="inverse">The factor.</param>
/// <param name="scatter">For a sandwich, whitened rows whose outer products add up to B.</param>
internal sealed class DenseSpread(int size, Func<double[], double[]> reduce, FactorInverse inverse, double[][]? scatter = null) : Spread(size)
{
    /// <summary>Slopes from differences miss a direction that changes nothing by up to this share.</summary>
    private const double SlopeError = 1e-6;

    /// <summary>The sandwich, for the triangle of the rows' gradients by the factor's variables.</summary>
    public DenseSpread Sandwich(RowTriangle gradients) =>
        new(Size, reduce, inverse, [.. gradients.Rows().Select(row => inverse.Whiten(row, slopeError: 0).Loadings)]);

    public override (double, bool) Along(double[] slopes)
    {
        var (loadings, isDetermined) = Load([.. slopes], SlopeError);
        return (Vectors.Dot<double>(loadings, loadings), isDetermined);
    }

    protected override double[] FindVariances() =>
    [
        .. from j in Enumerable.Range(0, Size)
           let found = Load(Axis(j), slopeError: 0)
           select found.IsDetermined ? Vectors.Dot<double>(found.Loadings, found.Loadings) : double.PositiveInfinity,
    ];

    protected override Func<int, double[]> Columns()
    {
        double[][] all = [.. Enumerable.Range(0, Size).Select(j => Load(Axis(j), slopeError: 0).Loadings)];
        return j => [.. all.Take(j).Select(other => Vectors.Dot<double>(other, all[j]))];
    }

    private (double[] Loadings, bool IsDetermined) Load(double[] slopes, double slopeError)
    {
        var (loadings, isDetermined) = inverse.Whiten(reduce(slopes), slopeError);
        return (scatter is null ? loadings : Array.ConvertAll(scatter, row => Vectors.Dot<double>(row, loadings)), isDetermined);
    }
}
