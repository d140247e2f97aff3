using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Composable.Benchmarks.Peers;

/// <summary>Logistic regression with an intercept to a relative 1e-6. ML.NET gets cached sparse rows and the loosest tolerance that reaches that.</summary>
public class MlNetBenchmarks
{
    private readonly MLContext _context = new(seed: 0);
    private Dataset<double> _data = null!;
    private IDataView _rows = null!;
    private float _tolerance;

    [Params("a9a", "w8a")]
    public string Data { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _data = DataSets.Load(Data);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, _data.Columns);
        var examples = _data.Rows().Select((row, index) =>
        {
            int[] used = [.. Enumerable.Range(0, row.Length).Where(j => row[j] != 0)];
            return new Example { Label = _data.Labels[index] > 0, Features = new(row.Length, used.Length, [.. used.Select(j => (float)row[j])], used) };
        });
        _rows = _context.Data.Cache(_context.Data.LoadFromEnumerable(examples.ToList(), schema));

        var problem = LinearProblem.Logistic(_data);
        double optimum = problem.Fit(new() { Tolerance = 1e-12 }).Value, error = 1;
        for (_tolerance = 1e-5f; error > 1e-6 && _tolerance > 1e-10; error = (problem.Evaluate(MlNet(), new double[problem.Dimension]) / optimum) - 1)
            _tolerance /= 3;

        Console.WriteLine($"// ML.NET on {Data}: tolerance {_tolerance:0e0}, relative error {error:0.0e0}");
    }

    [Benchmark(Baseline = true)]
    public double[] Auto() => LinearProblem.Logistic(_data).Fit().Point;

    [Benchmark]
    public double[] MlNet()
    {
        var options = new LbfgsLogisticRegressionBinaryTrainer.Options { L1Regularization = 0, L2Regularization = 1, OptimizationTolerance = _tolerance };
        var model = _context.BinaryClassification.Trainers.LbfgsLogisticRegression(options).Fit(_rows).Model.SubModel;
        return [.. model.Weights, model.Bias];
    }

    private sealed class Example
    {
        public bool Label { get; set; }

        public VBuffer<float> Features { get; set; }
    }
}
