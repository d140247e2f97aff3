using MathNet.Numerics.Distributions;
using MathNet.Numerics.Optimization;

namespace Composable.Tests.Algebra;

/// <summary>Fits of models on <see cref="MatrixMath"/>, each against the simplex method on a dense likelihood in Math.NET.</summary>
public partial class MatrixFitTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_gaussian_process_reaches_its_greatest_likelihood()
    {
        var (t, y) = Wave(60);
        var fit = new Process(t, y).Fit([0.0, 0, 0]);
        AssertReaches(fit, x => Surprise(Covariance(t, x), [y]));
    }

    [Fact]
    public void A_large_gaussian_process_has_the_slopes_of_the_trace_formula()
    {
        var (t, y) = Wave(301);
        double[] x = [0.2, -0.3, -2], gradient = new double[3];
        new Process(t, y).Evaluate(x, gradient);

        // ∂f = tr((K⁻¹ − ααᵀ)·∂K)/2, with α = K⁻¹y.
        var covariance = Covariance(t, x);
        var (inverse, noise) = (covariance.Inverse(), Math.Exp(x[2]) * Mat.Build.DenseIdentity(t.Length));
        var alpha = inverse * Vec.Build.Dense(y);
        Mat[] changes = [covariance - noise, (covariance - noise).MapIndexed((i, j, k) => -k * Math.Exp(x[1]) * Math.Pow(t[i] - t[j], 2)), noise];
        Near.Equal(Vec.Build.Dense(3, k => (inverse - alpha.OuterProduct(alpha)).PointwiseMultiply(changes[k]).RowSums().Sum() / 2), gradient);
    }

    [Fact]
    public void A_gaussian_process_takes_at_most_ten_times_the_memory_of_its_matrix()
    {
        const int Points = 2000;
        var (t, y) = Wave(Points);
        long allocated = 0;

        // A new thread has no memory from earlier evaluations.
        var thread = new Thread(() =>
        {
            new Process(t, y).Evaluate([0.0, 0, 0], new double[3]);
            new Process(t, y).MultiplyHessian([0.0, 0, 0], default, [1.0, 1, 1], new double[3]);
            allocated = GC.GetAllocatedBytesForCurrentThread();
        });
        thread.Start();
        thread.Join();
        Assert.InRange(allocated / (8.0 * Points * Points), 1, 10);
    }

    [Fact]
    public void A_kalman_filter_reaches_the_greatest_joint_likelihood()
    {
        const int Steps = 8, Series = 50;
        var factor = Joint([0.7, 0.4, -1, -2], Steps).Cholesky().Factor;
        double[][] series = [.. Enumerable.Range(0, Series).Select(_ => (factor * Vec.Build.Dense(2 * Steps, _ => Normal.Sample(_random, 0, 1))).ToArray())];
        var fit = new Filter(series).Fit([0.5, 0, 0, 0]);
        AssertReaches(fit, x => Surprise(Joint(x, Steps), series));
    }

    private static void AssertReaches(SolverResult<double> fit, Func<double[], double> truth)
    {
        var simplex = NelderMeadSimplex.Minimum(
            ObjectiveFunction.Value(x => truth(x.ToArray())), Vec.Build.Dense(fit.Point.Length, 0.3), convergenceTolerance: 1e-12, maximumIterations: 5000);
        Assert.True(fit.Converged, fit.Message);
        Near.Equal(simplex.FunctionInfoAtMinimum.Value, fit.Value, 1e-9);
        Near.Equal(simplex.MinimizingPoint, fit.Point, 1e-4);
    }

    /// <summary>The mean negative log-likelihood of normal vectors, without its constant.</summary>
    private static double Surprise(Mat covariance, double[][] samples)
    {
        var factor = covariance.Cholesky();
        return (factor.DeterminantLn + samples.Select(Vec.Build.DenseOfArray).Average(sample => sample * factor.Solve(sample))) / 2;
    }

    private static Mat Covariance(double[] t, double[] x) =>
        Mat.Build.Dense(t.Length, t.Length, (i, j) => Math.Exp(x[0] - (Math.Exp(x[1]) * Math.Pow(t[i] - t[j], 2))) + (i == j ? Math.Exp(x[2]) : 0));

    /// <summary>The covariance of a whole series of the filter's model, which is a linear map of the first state and the shocks.</summary>
    private static Mat Joint(double[] x, int steps)
    {
        var move = Mat.Build.DenseOfArray(new[,] { { x[0], x[1] }, { -x[1], x[0] } });
        var map = Mat.Build.Dense(2 * steps, 2 * steps, (i, j) => i / 2 < j / 2 ? 0 : move.Power((i / 2) - (j / 2))[i % 2, j % 2]);
        var shocks = Mat.Build.DenseDiagonal(2 * steps, 2 * steps, index => index < 2 ? 1 : Math.Exp(x[2]));
        return (map * shocks * map.Transpose()) + (Math.Exp(x[3]) * Mat.Build.DenseIdentity(2 * steps));
    }

    private (double[] T, double[] Y) Wave(int count)
    {
        double[] t = [.. Enumerable.Range(0, count).Select(_ => 10 * _random.NextDouble())];
        return (t, [.. t.Select(time => Math.Sin(1.5 * time) + Normal.Sample(_random, 0, 0.2))]);
    }

    [Objective]
    private readonly partial struct Process(double[] t, double[] y)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            int n = y.Length;
            double[] k = new double[n * n], z = [.. y];
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j <= i; j++)
                    k[(i * n) + j] = Math.Exp(x[0] - (Math.Exp(x[1]) * Math.Pow(t[i] - t[j], 2)));

                k[(i * n) + i] += Math.Exp(x[2]);
            }

            MatrixMath.Cholesky(k, n);
            MatrixMath.SolveLower(k, z);
            double value = 0;
            for (int i = 0; i < n; i++)
                value += (0.5 * z[i] * z[i]) + Math.Log(k[(i * n) + i]);

            return value;
        }
    }

    /// <summary>A state that turns and shrinks in the plane, seen with noise.</summary>
    [FiniteSum]
    private readonly partial struct Filter(double[][] series)
    {
        public int Rows => series.Length;

        public static int Dimension => 4;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            Span<double> move = [x[0], x[1], -x[1], x[0]], back = [x[0], -x[1], x[1], x[0]], mean = [0, 0], spread = [1, 0, 0, 1];
            Span<double> factor = stackalloc double[4], gain = stackalloc double[4], change = stackalloc double[4], error = stackalloc double[2];
            double term = 0;
            for (int t = 0; t < series[row].Length; t += 2)
            {
                spread.CopyTo(factor);
                factor[0] += Math.Exp(x[3]);
                factor[3] += Math.Exp(x[3]);
                MatrixMath.Cholesky(factor, 2);
                spread.CopyTo(gain);
                for (int i = 0; i < 2; i++)
                {
                    error[i] = series[row][t + i] - mean[i];
                    MatrixMath.SolveCholesky(factor, gain.Slice(2 * i, 2));
                }

                MatrixMath.Multiply(gain, error, change[..2], 2, 2, 1);
                MatrixMath.SolveLower(factor, error);
                for (int i = 0; i < 2; i++)
                {
                    mean[i] += change[i];
                    term += (0.5 * error[i] * error[i]) + Math.Log(factor[3 * i]);
                }

                MatrixMath.Multiply(gain, spread, change, 2, 2, 2);
                for (int k = 0; k < 4; k++)
                    spread[k] -= change[k];

                MatrixMath.Multiply(move, mean, mean, 2, 2, 1);
                MatrixMath.Multiply(move, spread, change, 2, 2, 2);
                MatrixMath.Multiply(change, back, spread, 2, 2, 2);
                spread[0] += Math.Exp(x[2]);
                spread[3] += Math.Exp(x[2]);
            }

            return term;
        }
    }
}
