using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Composable.Presets;
using Mat = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vec = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Composable.Benchmarks.Peers;

/// <summary>A·x = A·1 to a relative residual of 1e-8.</summary>
public class SystemBenchmarks
{
    private DataMatrix<double> _matrix = null!;
    private Mat _dense = null!;
    private double[] _side = [];

    [Params("nos4", "gr_30_30")]
    public string Matrix { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _matrix = MatrixMarket.Load<double>(DataSets.PathOf($"mtx/{Matrix}.mtx"));
        _side = new double[_matrix.Rows];
        _dense = Mat.Build.DenseOfRowArrays(new Dataset<double>(_matrix, _side).Rows());
        _side = _dense.RowSums().ToArray();
    }

    [Benchmark(Baseline = true)]
    public double[] ConjugateGradients()
    {
        double[] x = new double[_side.Length], residual = [.. _side], search = [.. _side], product = new double[_side.Length];
        for (double square = TensorPrimitives.SumOfSquares<double>(residual), target = 1e-16 * square; square > target;)
        {
            _matrix.Multiply(search, product);
            double length = square / TensorPrimitives.Dot<double>(search, product), before = square;
            TensorPrimitives.MultiplyAdd<double>(search, length, x, x);
            TensorPrimitives.MultiplyAdd<double>(product, -length, residual, residual);
            square = TensorPrimitives.SumOfSquares<double>(residual);
            TensorPrimitives.MultiplyAdd<double>(search, square / before, residual, search);
        }

        return x;
    }

    [Benchmark]
    public Vec DenseCholesky() => _dense.Cholesky().Solve(Vec.Build.Dense(_side));

    [Benchmark]
    public double[] Plain() => PlainSystemSolver.Solve<double>(_matrix, _side).Solution;

    [Benchmark]
    public double[] Accelerated() => AcceleratedSystemSolver.Solve<double>(_matrix, _side).Solution;
}
