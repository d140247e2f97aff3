using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Peers;

/// <summary>Logistic regression with 20 penalties: one path beside 20 fits from zero.</summary>
public class PathBenchmarks
{
    private LinearProblem<double> _problem = null!;
    private double[] _penalties = [];

    [Params("a9a", "w8a")]
    public string Data { get; set; } = "";

    [ParamsAllValues]
    public Penalty Penalty { get; set; }

    [GlobalSetup]
    public void Setup() => _penalties = (_problem = LinearProblem.Logistic(DataSets.Load(Data))).SuggestPenalties(Penalty);

    [Benchmark(Baseline = true)]
    public double Cold() => _penalties.Sum(value => _problem.With(Penalty, value).Fit().Value);

    [Benchmark]
    public double Path() => _problem.FitPath(Penalty, _penalties).Sum(fit => fit.Value);
}
