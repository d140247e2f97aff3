using System.Numerics;

namespace Composable.Tests.Support;

/// <summary>A sum of squared residuals, with its gradient by the complex step, which is exact to rounding.</summary>
internal sealed class SumOfSquares(Func<Complex[], IEnumerable<Complex>> residuals)
{
    private const double Step = 1e-100;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = 0;
        for (int j = 0; j < point.Length; j++)
        {
            Complex[] moved = [.. point.ToArray().Select((x, i) => new Complex(x, i == j ? Step : 0))];
            Complex[] terms = [.. residuals(moved)];
            gradient[j] = terms.Sum(term => 2 * term.Real * (term.Imaginary / Step));
            value = terms.Sum(term => term.Real * term.Real);
        }

        return value;
    }
}
