using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Composable.Tests.Models;

/// <summary>Models with complex numbers and roots, as their users write them, against Math.NET's fit of the plain C#.</summary>
public partial class ImplicitModelTests
{
    [Fact]
    public void Hestons_model_is_calibrated_to_option_prices()
    {
        double[] truth = [1.5, 0.05, 0.4, -0.6, 0.04], start = [1, 0.07, 0.3, -0.3, 0.03];
        double[] strikes = [.. Enumerable.Range(0, 20).Select(row => 0.8 + (0.1 * (row % 5)))];
        double[] years = [.. Enumerable.Range(0, 20).Select(row => 0.5 * Math.Pow(2, row / 5))];
        double[] prices = Noisy(20, 1e-4, row => Heston.Call(truth, strikes[row], years[row]));
        var model = new Heston(strikes, years, prices);
        AssertSameOptimum(model.Fit(start), truth, model.Rows, (x, row) => model.Residual(x, row));
    }

    [Fact]
    public void An_orbit_is_fitted_through_Keplers_equation()
    {
        double[] truth = [0.6, 1.1, 12, 0.8], start = [0.4, 1.08, 10, 0.5];
        double[] days = [.. Enumerable.Range(0, 60).Select(row => 0.2 * row)];
        var model = new Orbit(days, Noisy(60, 0.2, row => Orbit.Velocity(truth, days[row])));
        AssertSameOptimum(model.Fit(start), truth, model.Rows, (x, row) => model.Residual(x, row));
    }

    private static double[] Noisy(int rows, double noise, Func<int, double> exact)
    {
        var random = new Random(rows);
        return [.. Enumerable.Range(0, rows).Select(row => exact(row) + (noise * (random.NextDouble() - 0.5)))];
    }

    private static void AssertSameOptimum(SolverResult<double> fit, double[] near, int rows, Func<double[], int, double> residual)
    {
        var zeros = CreateVector.Dense<double>(rows);
        var problem = ObjectiveFunction.NonlinearModel((x, _) => CreateVector.Dense(rows, row => residual([.. x], row)), zeros, zeros, accuracyOrder: 6);
        var peer = new LevenbergMarquardtMinimizer(gradientTolerance: 0, functionTolerance: 0).FindMinimum(problem, near).MinimizingPoint;
        Assert.Equal(SolverStatus.Converged, fit.Status);
        Assert.Equal(peer.ToArray(), fit.Point, (a, b) => Math.Abs(a - b) < 1e-5 * Math.Abs(a));
    }

    /// <summary>The variables are the speed of reversion, the long-run variance, its volatility, the correlation and today's variance.</summary>
    [LeastSquares]
    private readonly partial struct Heston(double[] strikes, double[] years, double[] prices)
    {
        public int Rows => prices.Length;

        public int Dimension => 5;

        /// <summary>Lewis's formula for a spot of 1 and no interest, by the midpoint rule.</summary>
        public static double Call(ReadOnlySpan<double> x, double strike, double years)
        {
            const double Width = 0.2;
            double integral = 0;
            for (int node = 0; node < 300; node++)
            {
                double u = (node + 0.5) * Width;
                var wave = Complex.Exp(-Complex.ImaginaryOne * u * Math.Log(strike)) * Characteristic(x, new Complex(u, -0.5), years);
                integral += Width * wave.Real / ((u * u) + 0.25);
            }

            return 1 - (Math.Sqrt(strike) * integral / Math.PI);
        }

        public double Residual(ReadOnlySpan<double> x, int row) => Call(x, strikes[row], years[row]) - prices[row];

        private static Complex Characteristic(ReadOnlySpan<double> x, Complex u, double years)
        {
            var (kappa, theta, sigma, rho, variance) = (x[0], x[1], x[2], x[3], x[4]);
            var iu = Complex.ImaginaryOne * u;
            var b = kappa - (rho * sigma * iu);
            var d = Complex.Sqrt((b * b) + (sigma * sigma * (iu + (u * u))));
            var g = (b - d) / (b + d);
            var decay = Complex.Exp(-d * years);
            var level = kappa * theta * (((b - d) * years) - (2 * Complex.Log((1 - (g * decay)) / (1 - g))));
            return Complex.Exp((level + (variance * (b - d) * (1 - decay) / (1 - (g * decay)))) / (sigma * sigma));
        }
    }

    /// <summary>The variables are the eccentricity, the mean motion, the amplitude and the argument of periapsis.</summary>
    [LeastSquares]
    private readonly partial struct Orbit(double[] days, double[] velocities)
    {
        public int Rows => days.Length;

        public int Dimension => 4;

        public static double Velocity(ReadOnlySpan<double> x, double day)
        {
            double e = x[0], mean = x[1] * day;
            double eccentric = Roots.Find(angle => angle - (e * Math.Sin(angle)) - mean, mean - 1, mean + 1);
            double anomaly = Math.Atan2(Math.Sqrt(1 - (e * e)) * Math.Sin(eccentric), Math.Cos(eccentric) - e);
            return x[2] * (Math.Cos(anomaly + x[3]) + (e * Math.Cos(x[3])));
        }

        public double Residual(ReadOnlySpan<double> x, int row) => Velocity(x, days[row]) - velocities[row];
    }
}
