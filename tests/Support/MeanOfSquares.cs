using System.Numerics;

namespace Composable.Tests.Support;

/// <summary>Hand-written residuals, with their Jacobian by the complex step, which is exact to rounding.</summary>
internal sealed class MeanOfSquares(Func<Complex[], IEnumerable<Complex>> formula, double[] start) : IResiduals<double>
{
    private const double Step = 1e-100;

    public int Dimension => start.Length;

    public int ResidualCount { get; } = formula([.. start.Select(x => (Complex)x)]).Count();

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double sum = new SumOfSquares(formula).Evaluate(point, gradient);
        Vectors.Scale<double>(gradient, 1.0 / ResidualCount, gradient);
        return sum / ResidualCount;
    }

    public void Linearize(ReadOnlySpan<double> point, int firstRow, Span<double> residuals, Span<double> jacobian)
    {
        for (int j = 0; j < point.Length; j++)
        {
            Complex[] terms = [.. formula([.. point.ToArray().Select((x, i) => new Complex(x, i == j ? Step : 0))])];
            for (int i = 0; i < residuals.Length; i++)
            {
                residuals[i] = terms[firstRow + i].Real;
                jacobian[(j * residuals.Length) + i] = terms[firstRow + i].Imaginary / Step;
            }
        }
    }
}
