using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Kernels;

/// <summary>The logistic loss and its slope on one tile: our fused kernel beside TensorPrimitives' separate passes.</summary>
public class LossBenchmarks
{
    private readonly double[] _outputs = [.. Enumerable.Range(0, Tile.MostRows).Select(i => 4 * Math.Sin(i))];
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, Tile.MostRows)];
    private readonly double[] _slopes = new double[Tile.MostRows];
    private readonly double[] _scratch = new double[Tile.MostRows];
    private readonly LossKernel<double, LogisticLoss> _kernel = new(default);

    [Benchmark(Baseline = true)]
    public double Primitives()
    {
        TensorPrimitives.Negate<double>(_outputs, _scratch);
        TensorPrimitives.Exp<double>(_scratch, _slopes);
        TensorPrimitives.Add<double>(_slopes, 1, _scratch);
        TensorPrimitives.Divide<double>(_slopes, _scratch, _slopes);
        TensorPrimitives.Log<double>(_scratch, _scratch);
        return TensorPrimitives.Sum<double>(_scratch);
    }

    [Benchmark]
    public double Fused() => _kernel.Evaluate(Tile.MostRows, _outputs, _ones, _ones, _slopes);
}
