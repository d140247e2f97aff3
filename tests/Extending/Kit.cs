namespace Composable.Tests.Extending;

internal static class Kit
{
    public static Vec Gaussian(int length, int seed) => Rig.Gaussian(length, 1, seed).Column(0);

    public static Mat FromRows(double[] values, int rows) => Mat.Build.DenseOfRowMajor(rows, values.Length / rows, values);

    /// <summary>Does some work during a run, whose options limit the threads of the kit.</summary>
    public static TResult OnThreads<TResult>(int threads, Func<TResult> work)
    {
        using var run = new SolverState<double>(1, [0], new SolverOptions { Threads = threads });
        return work();
    }
}
