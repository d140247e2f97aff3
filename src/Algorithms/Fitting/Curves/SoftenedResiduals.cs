namespace Composable;

/// <summary>Residuals from a lambda under a loss ρ(s) that is a lambda too, so that its two derivatives are differences as well.</summary>
internal sealed class SoftenedResiduals(DifferencedJacobian differences, IReadOnlyList<string> names, Func<double, double> loss)
    : LambdaResiduals(differences, names), IRobustResiduals<double>, IHessianProducts<double>
{
    /// <summary>With a step of this share of s, both ρ′ and ρ″ have eight digits.</summary>
    private const double LossStep = 1e-4;

    /// <summary>An s below this share of the median takes the step of that share, since a loss such as log(1 + s) rounds it away.</summary>
    private const double LeastSquare = 1e-3;

    /// <summary>A difference of differences needs about this many of their steps to stay clear of their rounding.</summary>
    private const double OuterSteps = 30;

    private readonly (double Value, double Slope, double Curvature)[] _losses = new (double, double, double)[differences.Residuals.Length];
    private double[] _point = [], _hessianPoint = [], _hessian = [];

    public void MultiplyHessian(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products)
    {
        if (!point.SequenceEqual(_hessianPoint))
            (_hessian, _hessianPoint) = (Hessian([.. point]), [.. point]);

        for (int place = 0; place < products.Length; place++)
        {
            int variable = place % Dimension;
            products[place] = Vectors.Dot<double>(_hessian.AsSpan(variable * Dimension, Dimension), directions.Slice(place - variable, Dimension));
        }
    }

    protected override void MoveTo(ReadOnlySpan<double> point)
    {
        base.MoveTo(point);
        if (point.SequenceEqual(_point))
            return;

        double[] squares = Array.ConvertAll(Jacobian.Residuals, static residual => residual * residual);
        double least = LeastSquare * squares.Order().ElementAt(squares.Length / 2);
        for (int row = 0; row < squares.Length; row++)
        {
            double s = squares[row], value = loss(s), step = LossStep * (Math.Max(s, least) is > 0 and var size ? size : 1);
            double ahead = s + step, other = s > step ? s - step : s + (2 * step);
            var fit = Parabola.Through(new(ahead - s, loss(ahead) - value), new(other - s, loss(other) - value));
            _losses[row] = (value, fit.Slope, fit.Curvature);
        }

        _point = [.. point];
    }

    protected override (double Value, LossScales Scales) Term(int row) =>
        (_losses[row].Value, LossScales.Of(Jacobian.Residuals[row] * Jacobian.Residuals[row], _losses[row].Slope, _losses[row].Curvature));

    /// <summary>The mean of (2ρ′ + 4ρ″r²)·∇r∇rᵀ + 2ρ′r·∇²r. The factors are held while ∇²r is differenced, so a kink of ρ′ does no harm.</summary>
    private double[] Hessian(double[] point)
    {
        MoveTo(point);
        int size = Dimension;
        double[] pulls = [.. Jacobian.Residuals.Zip(_losses, (r, at) => 2 * at.Slope * r / ResidualCount)];
        double[] bends = [.. Jacobian.Residuals.Zip(_losses, (r, at) => ((2 * at.Slope) + (4 * at.Curvature * r * r)) / ResidualCount)];
        double[] hessian = new double[size * size], bent = new double[ResidualCount];
        for (int j = 0; j < size; j++)
        {
            Vectors.Multiply<double>(Jacobian.Column(j), bends, 1, bent);
            for (int k = 0; k < size; k++)
                hessian[(j * size) + k] = Vectors.Dot<double>(bent, Jacobian.Column(k));
        }

        foreach (var (j, (low, high)) in Enumerable.Range(0, size).Select(j => Jacobian.Around(j, OuterSteps)).ToList().Index())
        {
            foreach (var (value, sign) in low < high ? [(low, -1), (high, 1)] : Array.Empty<(double, int)>())
            {
                Jacobian.MoveTo([.. point[..j], value, .. point[(j + 1)..]]);
                for (int k = 0; k < size; k++)
                {
                    // Each entry is the mean of two differences, which keeps the matrix symmetric.
                    double half = sign * Vectors.Dot<double>(pulls, Jacobian.Column(k)) / (high - low) / 2;
                    hessian[(j * size) + k] += half;
                    hessian[(k * size) + j] += half;
                }
            }
        }

        return hessian;
    }
}
