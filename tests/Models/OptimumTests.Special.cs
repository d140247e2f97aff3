using MathNet.Numerics.Distributions;
using MathNet.Numerics.Optimization;
using static Composable.StableMath;

namespace Composable.Tests.Models;

// Models with special functions. The simplex method finds their optima from Math.NET's own likelihoods.
public partial class OptimumTests
{
    [Fact]
    public void A_negative_binomial_regression_reaches_the_simplex_methods_optimum()
    {
        double[] dose = Normal.Samples(_random, 0, 1).Take(403).ToArray();
        int[] counts = [.. dose.Select(one => Poisson.Sample(_random, Gamma.Sample(_random, 3, 3 / Math.Exp(1.5 + (0.6 * one)))))];
        double[] optimum = Simplex(3, x => -counts.Zip(dose, (count, one) =>
            NegativeBinomial.PMFLn(Math.Exp(x[2]), 1 / (1 + Math.Exp(x[0] + (x[1] * one) - x[2])), count)).Average());

        AssertReaches(optimum, new Counts(dose, counts).Fit([0.0, 0, 0]));
    }

    [Fact]
    public void A_probit_reaches_the_simplex_methods_optimum_even_from_where_the_probabilities_underflow()
    {
        double[] dose = Normal.Samples(_random, 0, 1).Take(403).ToArray();
        bool[] responded = [.. dose.Select(one => Normal.Sample(_random, 0.4 - (1.3 * one), 1) > 0)];
        double[] optimum = Simplex(2, x => -responded.Zip(dose, (yes, one) =>
            Math.Log(Normal.CDF(0, 1, (yes ? 1 : -1) * (x[0] + (x[1] * one))))).Average());

        AssertReaches(optimum, new Probit(dose, responded).Fit([0.0, 0]));
        AssertReaches(optimum, new Probit(dose, responded).Fit([60.0, 100]));
    }

    private static double[] Simplex(int dimension, Func<Vec, double> f) =>
        NelderMeadSimplex.Minimum(ObjectiveFunction.Value(f), Vec.Build.Dense(dimension, 0.5), convergenceTolerance: 1e-14, maximumIterations: 5000)
            .MinimizingPoint.ToArray();

    [FiniteSum]
    private readonly partial struct Counts(double[] dose, int[] counts)
    {
        public int Rows => counts.Length;

        public int Dimension => 3;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double mean = Math.Exp(x[0] + (x[1] * dose[row])), size = Math.Exp(x[2]);
            int y = counts[row];
            return LogGamma(size) + LogGamma(y + 1) - LogGamma(y + size) - (size * Math.Log(size / (size + mean))) - (y * Math.Log(mean / (size + mean)));
        }
    }

    [FiniteSum]
    private readonly partial struct Probit(double[] dose, bool[] responded)
    {
        public int Rows => dose.Length;

        public int Dimension => 2;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double score = x[0] + (x[1] * dose[row]);
            return -LogNormalCdf(responded[row] ? score : -score);
        }
    }
}
