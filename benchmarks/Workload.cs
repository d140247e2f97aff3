using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Composable.Benchmarks;

/// <summary>One data file: the first fit under the JIT, the steady state, and a dense sweep beside the memory bandwidth.</summary>
internal static class Workload
{
    public static int Run(string path)
    {
        var data = DataFile.Load<double>(path);
        var problem = LinearProblem.Logistic(data, intercept: false);
        var first = problem.Fit();
        Console.WriteLine($"first fit {first.Elapsed.TotalMilliseconds:0.#} ms, {first.Passes:0.#} passes");
        Console.WriteLine($"steady fit {1e3 * Fastest(() => problem.Fit()):0.#} ms");
        if (data.Features.IsSparse)
            return 0;

        // The peer reads as many bytes as the matrix holds, on all cores, and does nothing with them but add.
        long bytes = data.Features.Entries * (data.Features is DenseMatrix<double, float> ? sizeof(float) : sizeof(double));
        double[] gradient = new double[problem.Dimension];
        var read = new Read(PinnedArray.Allocate<double>(bytes / sizeof(double)));
        Array.Fill(read.Values, 1);
        double sweep = Fastest(() => problem.Evaluate(first.Point, gradient)), stream = Fastest(() => Parallelism.For(Read.Chunks, read));
        Console.WriteLine($"sweep {bytes / sweep / 1e9:0.#} GB/s, bandwidth {bytes / stream / 1e9:0.#} GB/s, share {stream / sweep:P0}");
        return 0;
    }

    private static double Fastest(Action action)
    {
        double best = double.PositiveInfinity;
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 2;)
        {
            long start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    private readonly record struct Read(double[] Values) : IChunkedWork
    {
        public const int Chunks = 64;

        public void Run(int chunk)
        {
            int start = Parallelism.Boundary(Values.Length, chunk, Chunks);
            int end = Parallelism.Boundary(Values.Length, chunk + 1, Chunks);
            TensorPrimitives.Sum<long>(MemoryMarshal.Cast<double, long>(Values.AsSpan(start..end)));
        }
    }
}
