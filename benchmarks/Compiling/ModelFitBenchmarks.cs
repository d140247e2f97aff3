using BenchmarkDotNet.Attributes;
using Composable.Presets;
using MathNet.Numerics.Distributions;

namespace Composable.Benchmarks.Compiling;

/// <summary>
/// The time to a relative 1e-6 on a generated conditional logit, from zero. Its attributes are correlated and differ in scale,
/// as measured ones do. A solver that does not get there at its defaults fails.
/// </summary>
public partial class ModelFitBenchmarks
{
    private const int People = 200_000, Offers = 5, Attributes = 12;
    private const double Correlation = 0.9, Decades = 3, Accuracy = 1e-6;

    private readonly double[] _start = new double[Attributes];
    private Choice _model;
    private SolverOptions _options = new();
    private double _target;

    [GlobalSetup]
    public void Setup()
    {
        _model = Draw(new Random(1));
        var best = DenseNewtonSolver.Minimize<double, Choice>(_model, _start);
        _target = best.Converged ? best.Value * (1 + Accuracy) : throw new InvalidOperationException($"There is no reference: {best}");
        _options = new SolverOptions { Observer = progress => progress.IsEstimate || progress.Value > _target };
    }

    [Benchmark(Baseline = true)]
    public double SolverAlone() => Passes(BareSolver.Minimize(_model, _start, new(_options)));

    [Benchmark]
    public double Fit() => Passes(_model.Fit(_start, _options));

    [Benchmark]
    public double BlockPrev() => Passes(BlockPrevSolver.Minimize(_model, _start, new(_options)));

    [Benchmark]
    public double SvrgLbfgs() => Passes(SvrgLbfgsSolver.Minimize(_model, _start, new(_options)));

    /// <summary>Each person takes the offer whose utility plus Gumbel noise is greatest, which is a draw from the model.</summary>
    private static Choice Draw(Random random)
    {
        double[] scales = [.. Enumerable.Range(0, Attributes).Select(j => Math.Pow(10, Decades * j / (Attributes - 1)))];
        double[] tastes = [.. scales.Select(scale => Normal.Sample(random, 0, 1 / scale))];
        double[] offers = new double[People * Offers * Attributes], utilities = new double[People * Offers];
        for (int offer = 0; offer < utilities.Length; offer++)
        {
            double common = Normal.Sample(random, 0, Math.Sqrt(Correlation));
            utilities[offer] = -Math.Log(-Math.Log(random.NextDouble()));
            for (int j = 0; j < Attributes; j++)
            {
                double attribute = scales[j] * Normal.Sample(random, common, Math.Sqrt(1 - Correlation));
                offers[(offer * Attributes) + j] = attribute;
                utilities[offer] += tastes[j] * attribute;
            }
        }

        return new Choice(offers, [.. utilities.Chunk(Offers).Select(own => Array.IndexOf(own, own.Max()))], Offers, Attributes);
    }

    private double Passes(SolverResult<double> result) =>
        result.Value <= _target ? result.Passes : throw new InvalidOperationException($"The run ended short of {_target}: {result}");

    [Solver]
    private static partial class BareSolver;

    [FiniteSum]
    private readonly partial struct Choice(double[] offers, int[] taken, int count, int width)
    {
        public int Rows => taken.Length;

        public int Dimension => width;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double odds = 0, ofTaken = 0;
            for (int offer = 0; offer < count; offer++)
            {
                double utility = System.Numerics.Tensors.TensorPrimitives.Dot(x, offers.AsSpan(((row * count) + offer) * width, width));
                odds += Math.Exp(utility);
                if (offer == taken[row])
                    ofTaken = utility;
            }

            return Math.Log(odds) - ofTaken;
        }
    }
}
