using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Kernels;

/// <summary>One link of the two-loop recursion: an update and the next inner product.</summary>
public class TwoLoopBenchmarks
{
    private double[] _direction = [];
    private double[] _change = [];
    private double[] _step = [];

    [Params(100, 10_000, 200_000)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Setup() => (_direction, _change, _step) = (new double[Length], new double[Length], new double[Length]);

    [Benchmark(Baseline = true)]
    public double Primitives()
    {
        TensorPrimitives.MultiplyAddEstimate<double>(_change, 0.5, _direction, _direction);
        return TensorPrimitives.Dot<double>(_direction, _step);
    }

    [Benchmark]
    public double Fused() => Vectors.AddScaledThenDot<double>(_direction, 0.5, _change, _step);
}
