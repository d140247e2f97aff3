using System.Diagnostics;
using System.Numerics.Tensors;
using Composable.Presets;

namespace Composable.Benchmarks.Peers;

/// <summary>
/// A kernel matrix whose length scale grows a little at each of some steps, with a new right-hand side each time. Each way of solving gets
/// the first matrix's exact factor or inverse for nothing. Prints the time and the iterations of a step, to a relative residual of 1e-8.
/// </summary>
internal static class Drift
{
    private const int Rows = 1500, Features = 5, Steps = 10;
    private const double Ridge = 0.01, Tolerance = 1e-8;

    /// <summary>Solves one step's system, and returns the iterations of conjugate gradients, or the passes.</summary>
    private delegate double Solver(DataMatrix<double> matrix, double[] entries, double[] side);

    private delegate void Preconditioner(ReadOnlySpan<double> residual, Span<double> result);

    public static int Run()
    {
        var random = new RandomSource(1);
        double[] points = new double[Rows * Features];
        random.FillGaussian<double>(points);
        double[] first = Kernel(points, 2);
        (string Name, Func<Solver> Start)[] ways =
        [
            ("a new Cholesky factor", () => Direct),
            ("SystemSolver", () => (matrix, _, side) => SystemSolver.Solve<double>(matrix, side).Passes),
            ("conjugate gradients", () => (matrix, _, side) => Iterate(matrix, side, (residual, result) => residual.CopyTo(result))),
            ("with the first factor", () => WithFactor(first)),
            ("with the first inverse", () => WithInverse(first, 0)),
            ("with an inverse that n/16 columns update", () => WithInverse(first, 1)),
            ("with an inverse that n columns update", () => WithInverse(first, 16)),
        ];

        // The first round lets the JIT finish.
        foreach (var (drift, steps) in ((double, int)[])[(0, 2), (0.001, Steps), (0.02, Steps)])
        {
            foreach (var (name, start) in ways)
            {
                var (time, count) = Measure(start(), points, drift, steps);
                if (drift > 0)
                    Console.WriteLine($"drift {drift,-6} {name,-42} {time.TotalMilliseconds,6:F0} ms {count,5:F0}");
            }
        }

        return 0;
    }

    private static (TimeSpan Time, double Count) Measure(Solver solve, double[] points, double drift, int steps)
    {
        var random = new RandomSource(2);
        var clock = new Stopwatch();
        double count = 0;
        for (int step = 1; step <= steps; step++)
        {
            double[] entries = Kernel(points, 2 * Math.Pow(1 + drift, step)), side = new double[Rows];
            var matrix = DataMatrix.Dense<double>(entries, Rows, Rows);
            random.FillGaussian<double>(side);
            clock.Start();
            count += solve(matrix, entries, side);
            clock.Stop();
        }

        return (clock.Elapsed / steps, count / steps);
    }

    private static double[] Kernel(double[] points, double length)
    {
        double[] entries = new double[Rows * Rows];
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double distance = TensorPrimitives.Distance<double>(points.AsSpan(i * Features, Features), points.AsSpan(j * Features, Features));
                entries[(i * Rows) + j] = Math.Exp(-distance * distance / (2 * length * length)) + (i == j ? Ridge : 0);
                entries[(j * Rows) + i] = entries[(i * Rows) + j];
            }
        }

        return entries;
    }

    private static double[] Factor(double[] entries) =>
        Cholesky.TryFactor<double>(entries, Rows) ? entries : throw new InvalidOperationException("The kernel is not positive definite.");

    private static double Direct(DataMatrix<double> matrix, double[] entries, double[] side)
    {
        Cholesky.Solve<double>(Factor(entries), side);
        return 0;
    }

    private static Solver WithFactor(double[] first)
    {
        double[] factor = Factor([.. first]);
        return (matrix, _, side) => Iterate(matrix, side, (residual, result) =>
        {
            residual.CopyTo(result);
            Cholesky.Solve<double>(factor, result);
        });
    }

    private static Solver WithInverse(double[] first, int sketches)
    {
        double[] factor = Factor([.. first]), inverse = new double[Rows * Rows];
        for (int i = 0; i < Rows; i++)
        {
            inverse[i * (Rows + 1)] = 1;
            Cholesky.Solve<double>(factor, inverse.AsSpan(i * Rows, Rows));
        }

        var options = new SolverOptions { Workspace = new Workspace() };
        return (matrix, _, side) =>
        {
            options = options with { Seed = options.Seed + 1 };
            if (sketches > 0)
                Update(matrix, inverse, sketches, options);

            return Iterate(matrix, side, (residual, result) =>
            {
                result.Clear();
                Matrices.AddProduct<double>(residual, inverse, result, (1, Rows, Rows));
            });
        };
    }

    /// <summary>The steps of <see cref="PlainInverter"/>, without its checks of the residual, which would cost more than they do.</summary>
    private static void Update(DataMatrix<double> matrix, double[] inverse, int sketches, SolverOptions options)
    {
        var state = new SolverState<double>(matrix, inverse, options);
        var sketch = new CoordinateSketch<double>(Rows / 16);
        var projection = new InverseProjection<double>(symmetric: true, epochLength: 0);
        sketch.Initialize(ref state);
        projection.Initialize(ref state, ref matrix);
        for (int k = 0; k < sketches; k++)
        {
            sketch.Sketch(ref state);
            projection.Project(ref state);
            projection.Move(ref state);
        }

        state.Point.CopyTo(inverse);
        state.Dispose();
    }

    private static double Iterate(DataMatrix<double> matrix, double[] side, Preconditioner precondition)
    {
        double target = Tolerance * Vectors.Norm<double>(side);
        double[] work = new double[Rows];
        var method = new ConjugateGradient<double>(side, new double[Rows], new double[Rows]);
        int iterations = 0;
        for (; Vectors.Norm(method.Residual) > target; iterations++)
        {
            precondition(method.Residual, work);
            method.Turn(work);
            matrix.Multiply(method.Search, work);
            if (method.Advance(work) == 0)
                throw new InvalidOperationException("Conjugate gradients have broken down.");
        }

        return iterations;
    }
}
