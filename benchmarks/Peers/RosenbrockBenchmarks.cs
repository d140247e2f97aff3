using BenchmarkDotNet.Attributes;
using Composable.Presets;
using MathNet.Numerics.Optimization;
using Vec = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Composable.Benchmarks.Peers;

/// <summary>L-BFGS with memory 10 on Rosenbrock pairs: the generated solver beside Math.NET, and beside two other ways to write it.</summary>
[MemoryDiagnoser]
public partial class RosenbrockBenchmarks
{
    private Rosenbrock _function;
    private double[] _start = [];

    [Params(2, 100, 10_000)]
    public int Dimension { get; set; }

    [GlobalSetup]
    public void Setup() => _start = (_function = new Rosenbrock(Dimension)).Start;

    [Benchmark(Baseline = true)]
    public double Generated() => Rosenbrock.Checked((Dimension == 2 ? Plane.Minimize<double, Rosenbrock>(_function, _start) : LbfgsSolver.Minimize<double, Rosenbrock>(_function, _start)).Point[0]);

    [Benchmark]
    public double MathNet()
    {
        var objective = ObjectiveFunction.Gradient(x =>
        {
            double[] gradient = new double[x.Count];
            return (_function.Evaluate(x.AsArray(), gradient), Vec.Build.Dense(gradient));
        });
        return Rosenbrock.Checked(new LimitedMemoryBfgsMinimizer(1e-8, 0, 0, memory: 10, maximumIterations: 10_000).FindMinimum(objective, Vec.Build.DenseOfArray(_start)).MinimizingPoint[0]);
    }

    [Benchmark]
    public double Interfaces() => Rosenbrock.Checked(InterfaceLbfgs.Minimize(_function, _start)[0]);

    [Benchmark]
    public double HandWritten() => Rosenbrock.Checked(HandWrittenLbfgs.Minimize(_function, _start)[0]);

    [Solver(Dimension = 2)]
    private static partial class Plane;
}
