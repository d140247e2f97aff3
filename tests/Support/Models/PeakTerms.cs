namespace Composable.Tests.Support;

/// <summary>Least squares for two peaks on a decaying baseline, with the rows in order of time.</summary>
internal sealed class PeakTerms : Terms
{
    private readonly double[] _heights;

    public PeakTerms(int rows, double noise)
        : base(rows, Truth.Length)
    {
        var random = new Random(2);
        double[] unused = new double[Dimension];
        _heights = [.. Enumerable.Range(0, rows).Select(row => Curve(Truth, row, unused) + (noise * Normal(random)))];
    }

    public static double[] Truth => [98, 0.0105, 100, 67, 23, 72, 179, 18];

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        Span<double> slopes = stackalloc double[Dimension];
        double residual = Curve(x, row, slopes) - _heights[row];
        Authoring.Vectors.AddScaled(gradient, 2 * weight * residual, slopes);
        return residual * residual;
    }

    private double Curve(ReadOnlySpan<double> x, int row, Span<double> slopes)
    {
        double time = 250.0 * row / Rows;
        slopes[0] = Math.Exp(-x[1] * time);
        slopes[1] = -time * x[0] * slopes[0];
        double height = x[0] * slopes[0];
        for (int peak = 2; peak < Dimension; peak += 3)
        {
            double u = (time - x[peak + 1]) / x[peak + 2];
            slopes[peak] = Math.Exp(-u * u);
            slopes[peak + 1] = 2 * u * x[peak] * slopes[peak] / x[peak + 2];
            slopes[peak + 2] = u * slopes[peak + 1];
            height += x[peak] * slopes[peak];
        }

        return height;
    }
}
