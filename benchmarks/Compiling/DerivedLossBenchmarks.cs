using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Compiling;

/// <summary>
/// The value and gradient on a9a, whose short rows leave the loss a large share: the built-in logistic loss beside one derived from its
/// formula.
/// </summary>
public partial class DerivedLossBenchmarks
{
    private readonly double[] _point = [.. Enumerable.Range(0, 124).Select(j => 0.3 * Math.Sin(j))];
    private readonly double[] _gradient = new double[124];
    private readonly LinearProblem<double> _builtIn = LinearProblem.Logistic(DataSets.Load("a9a"));
    private readonly LinearProblem<double> _derived = LinearProblem.Classification(DataSets.Load("a9a"), default(Logistic));

    [Benchmark(Baseline = true)]
    public double BuiltIn() => _builtIn.Evaluate(_point, _gradient);

    [Benchmark]
    public double Derived() => _derived.Evaluate(_point, _gradient);

    [Loss]
    private partial struct Logistic
    {
        public static double Value(double z, double y) => Math.Log(1 + Math.Exp(-y * z));
    }
}
