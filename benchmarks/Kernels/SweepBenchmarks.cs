using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Kernels;

/// <summary>The logistic value and gradient on one thread: our sweep beside the loop that one would write a row at a time.</summary>
public class SweepBenchmarks
{
    private const int Rows = 20_000;
    private const int Columns = 200;

    private readonly double[] _point = [.. Enumerable.Range(0, Columns).Select(j => 0.1 * Math.Sin(j))];
    private readonly double[] _gradient = new double[Columns];
    private readonly double[] _labels = [.. Enumerable.Range(0, Rows).Select(i => i % 2 == 0 ? 1.0 : -1.0)];
    private int[] _starts = [];
    private int[] _indices = [];
    private double[] _values = [];
    private LinearProblem<double> _problem = null!;

    [Params(false, true)]
    public bool Sparse { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        int[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => Enumerable.Range(0, Columns).Where(_ => !Sparse || random.Next(15) == 0).ToArray())];
        int end = 0;
        _starts = [0, .. rows.Select(row => end += row.Length)];
        _indices = [.. rows.SelectMany(row => row)];
        _values = [.. _indices.Select(_ => random.NextDouble())];
        var matrix = Sparse ? DataMatrix.Sparse<double>(_starts, _indices, _values, Columns) : DataMatrix.Dense<double>(_values, Rows, Columns);
        _problem = LinearProblem.Logistic(new Dataset<double>(matrix, _labels), l2: 0, intercept: false);
    }

    [Benchmark(Baseline = true)]
    public double RowByRow()
    {
        Array.Clear(_gradient);
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            var values = _values.AsSpan(_starts[row].._starts[row + 1]);
            var indices = _indices.AsSpan(_starts[row].._starts[row + 1]);
            double output = Sparse ? 0 : TensorPrimitives.Dot<double>(values, _point);
            for (int k = 0; Sparse && k < values.Length; k++)
                output += values[k] * _point[indices[k]];

            double odds = Math.Exp(-_labels[row] * output), slope = -_labels[row] * odds / (1 + odds) / Rows;
            sum += Math.Log(1 + odds);
            if (!Sparse)
                TensorPrimitives.MultiplyAddEstimate<double>(values, slope, _gradient, _gradient);
            for (int k = 0; Sparse && k < values.Length; k++)
                _gradient[indices[k]] += slope * values[k];
        }

        return sum / Rows;
    }

    [Benchmark]
    public double Sweep()
    {
        using var oneThread = new ThreadLimit(1);
        return _problem.Evaluate(_point, _gradient);
    }
}
