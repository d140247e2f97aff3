using MathNet.Numerics.Distributions;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;

namespace Composable.Tests.Models;

/// <summary>Fits of generated models, each against an optimum that is found without its derivatives or our solvers.</summary>
public partial class OptimumTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_recurrence_over_series_of_unequal_length_reaches_the_simplex_methods_optimum()
    {
        var model = new Arma([.. Enumerable.Range(0, 101).Select(_ => Simulate(_random.Next(40)))]);
        var simplex = NelderMeadSimplex.Minimum(
            ObjectiveFunction.Value(x => Enumerable.Range(0, model.Rows).Average(row => model.Term(x.ToArray(), row))),
            Vec.Build.DenseOfArray([0.5, 0.5, 0.5]),
            convergenceTolerance: 1e-14,
            maximumIterations: 5000);

        AssertReaches(simplex.MinimizingPoint.ToArray(), model.Fit([0.0, 0, 0]));

        double[] Simulate(int length)
        {
            double[] series = new double[length];
            double level = 0, shock = 0;
            for (int t = 0; t < length; t++)
            {
                double next = Normal.Sample(_random, 0, 2);
                level = (0.6 * level) + (0.3 * shock) + next;
                shock = next;
                series[t] = level;
            }

            return series;
        }
    }

    [Fact]
    public void Censored_lifetimes_reach_the_root_of_the_profile_likelihood()
    {
        var units = Enumerable.Range(0, 3001).Select(row =>
        {
            double life = Weibull.Sample(_random, 1.7, 1 + (row % 2)), end = 3 * _random.NextDouble();
            return new Unit(row % 2, Math.Min(life, end), life < end);
        }).ToArray();

        // For a given shape k, a group's best rate is its failures over its Σtᵏ.
        var groups = units.GroupBy(unit => unit.Group).ToArray();
        double Rate(IEnumerable<Unit> group, double k) => group.Count(unit => unit.Failed) / group.Sum(unit => Math.Pow(unit.Time, k));
        double Score(double k) => units.Where(unit => unit.Failed).Sum(unit => (1 / k) + Math.Log(unit.Time))
            - groups.Sum(group => Rate(group, k) * group.Sum(unit => Math.Pow(unit.Time, k) * Math.Log(unit.Time)));
        double shape = Brent.FindRoot(Score, 0.1, 10, accuracy: 1e-9);

        AssertReaches([.. groups.Select(group => Math.Log(Rate(group, shape))), Math.Log(shape)], new Survival(units).Fit([0.0, 0, 0]));
    }

    [Fact]
    public void An_integrated_equation_reaches_the_optimum_of_its_closed_form()
    {
        static double Exact(Vec x, double t) => x[1] / (1 + (((x[1] / x[2]) - 1) * Math.Exp(-x[0] * t)));
        var truth = Vec.Build.DenseOfArray([1.2, 5, 0.4]);
        var times = Vec.Build.Dense(61, _ => 6 * _random.NextDouble());
        var sizes = times.Map(t => Normal.Sample(_random, Exact(truth, t), 0.1));
        var closed = new LevenbergMarquardtMinimizer().FindMinimum(ObjectiveFunction.NonlinearModel(Exact, times, sizes), truth);

        AssertReaches(closed.MinimizingPoint.ToArray(), new Growth(times.ToArray(), sizes.ToArray()).Fit([0.5, 3, 1]));
    }

    private static void AssertReaches(double[] optimum, SolverResult<double> fit)
    {
        Assert.True(fit.Converged, fit.ToString());
        Assert.All(optimum.Index(), entry => Assert.Equal(entry.Item, fit.Point[entry.Index], 1e-5));
    }

    private sealed record Unit(int Group, double Time, bool Failed);

    /// <summary>ARMA(1, 1) with normal shocks, given a start at rest.</summary>
    [FiniteSum]
    private readonly partial struct Arma(double[][] series)
    {
        public int Rows => series.Length;

        public int Dimension => 3;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double last = 0, shock = 0, total = 0;
            foreach (double next in series[row])
            {
                shock = next - (x[0] * last) - (x[1] * shock);
                total += x[2] + (0.5 * shock * shock * Math.Exp(-2 * x[2]));
                last = next;
            }

            return total;
        }
    }

    /// <summary>Weibull lifetimes with a rate for each group.</summary>
    [FiniteSum]
    private readonly partial struct Survival(Unit[] units)
    {
        public int Rows => units.Length;

        public int Dimension => 3;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            var (group, time, failed) = units[row];
            double shape = Math.Exp(x[2]), hazard = Math.Exp(x[group]) * Math.Pow(time, shape);
            return failed ? hazard - Math.Log(shape * hazard / time) : hazard;
        }
    }

    /// <summary>Logistic growth, by Runge and Kutta's steps up to each row's own time.</summary>
    [LeastSquares]
    private readonly partial struct Growth(double[] times, double[] sizes)
    {
        private const double LongestStep = 0.02;

        public int Rows => times.Length;

        public int Dimension => 3;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            double rate = x[0], capacity = x[1], size = x[2];
            int steps = (int)Math.Ceiling(times[row] / LongestStep);
            double h = times[row] / steps;
            for (int step = 0; step < steps; step++)
            {
                double k1 = Slope(size), k2 = Slope(size + (h / 2 * k1)), k3 = Slope(size + (h / 2 * k2)), k4 = Slope(size + (h * k3));
                size += h / 6 * (k1 + (2 * k2) + (2 * k3) + k4);
            }

            return size - sizes[row];

            double Slope(double now) => rate * now * (1 - (now / capacity));
        }
    }
}
