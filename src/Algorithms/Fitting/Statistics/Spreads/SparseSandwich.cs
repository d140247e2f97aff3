namespace Composable;

/// <summary>
/// The sandwich A⁻¹BA⁻¹ of a sparse A, where B = GᵀG for the rows' gradients G. It is minus the derivative of (A + tB)⁻¹ at t = 0, and
/// A + tB is as sparse as A, so a difference of a few selected inversions gives its diagonal.
/// </summary>
internal sealed class SparseSandwich(SparseParts parts, SparseSpread usual, SparseRows gradients) : Spread(usual.Size)
{
    /// <summary>The step in t, as a share of what would double A in some direction. The difference errs by at most six times its cube.</summary>
    private const double Step = 5e-3;

    /// <summary>These many steps of the power method find the largest eigenvalue of A⁻¹B well enough for that.</summary>
    private const int PowerSteps = 8;

    /// <summary>The weights of a forward difference of third order, with the sign turned.</summary>
    private static readonly double[] Weights = [11.0 / 6, -3, 1.5, -1.0 / 3];

    private readonly SparseJacobian _gradients = new(gradients);

    public override (double, bool) Along(double[] slopes)
    {
        double[] influence = Influence(slopes);
        return (Vectors.Dot<double>(influence, influence), usual.IsDetermined(slopes));
    }

    protected override double[] FindVariances()
    {
        double[] variances = new double[Size];
        double step = Step / LargestEigenvalue();
        SparseInverse? first = null;
        for (int k = 0; k < Weights.Length && double.IsFinite(step); k++)
        {
            var inverse = new SparseInverse(parts with { Squares = [.. parts.Squares, (gradients, Math.Sqrt(k * step))] }, like: first);
            first ??= inverse;
            if (!inverse.IsFinite || inverse.CurvesDown)
                return Unknown(Size).Variances;

            Vectors.AddScaled<double>(variances, Weights[k] / step, inverse.Diagonal);
        }

        return [.. usual.Variances.Select((own, j) =>
            own is 0 or double.PositiveInfinity ? own : Math.Max(0, variances[j]) * Math.Pow(parts.Units[j], 2))];
    }

    protected override Func<int, double[]> Columns() => j => usual.Solve(Gather(Influence(Axis(j))));

    /// <summary>How far each row moves a sum of the estimates: G·A⁻¹·slopes.</summary>
    private double[] Influence(double[] slopes)
    {
        double[] influence = new double[gradients.Rows];
        _gradients.Multiply(usual.Solve(slopes), influence);
        return influence;
    }

    private double[] Gather(double[] shares)
    {
        double[] sum = new double[Size];
        _gradients.MultiplyTransposed(shares, sum);
        return sum;
    }

    private double LargestEigenvalue()
    {
        var random = new RandomSource(seed: 0);
        double[] shares = new double[gradients.Rows];
        for (int row = 0; row < shares.Length; row++)
            shares[row] = Probe<double>.RandomFactor(ref random, canFall: true, canRise: true);

        double length = Vectors.Norm<double>(shares);
        for (int steps = 0; steps < PowerSteps && length > 0; steps++)
        {
            Vectors.Scale<double>(shares, 1 / length, shares);
            shares = Influence(Gather(shares));
            length = Vectors.Norm<double>(shares);
        }

        return length;
    }
}
