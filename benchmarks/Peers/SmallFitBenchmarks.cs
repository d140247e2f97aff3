using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Peers;

/// <summary>10,000 fits of a decay with an offset to 25 points each, beside Math.NET's Levenberg-Marquardt.</summary>
[MemoryDiagnoser]
public partial class SmallFitBenchmarks
{
    private const int Fits = 10_000, Points = 25;

    private static readonly double[] Start = [5, 1, 0];

    private readonly double[] _times = [.. Enumerable.Range(0, Points).Select(point => 0.4 * point)];
    private readonly double[][] _levels = new double[Fits][];
    private readonly double[] _values = new double[Fits];

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        for (int fit = 0; fit < Fits; fit++)
        {
            double height = 5 + (10 * random.NextDouble()), rate = 0.3 + random.NextDouble();
            _levels[fit] = [.. _times.Select(time => (height * Math.Exp(-rate * time)) + 1 + (0.3 * (random.NextDouble() - 0.5)))];
        }

        MathNetFit.CheckAgreement(Fit(), MathNet());
    }

    [Benchmark(Baseline = true)]
    public double Fit() => Enumerable.Range(0, Fits).Sum(FitOne);

    [Benchmark]
    public double FitInParallel()
    {
        Parallel.For(0, Fits, fit => _values[fit] = FitOne(fit));
        return _values.Sum();
    }

    [Benchmark]
    public double MathNet() => _levels.Sum(levels => MathNetFit.MeanSquare(_times, levels, Start, Curve, Slopes));

    private static double Curve(double[] x, double time) => (x[0] * Math.Exp(-x[1] * time)) + x[2];

    private static void Slopes(double[] x, double time, Span<double> slopes)
    {
        slopes[0] = Math.Exp(-x[1] * time);
        slopes[1] = -time * x[0] * slopes[0];
        slopes[2] = 1;
    }

    private double FitOne(int fit) => new Decay(_times, _levels[fit]).Fit(Start) is { Converged: true } result
        ? result.Value
        : throw new InvalidOperationException($"Fit {fit} did not converge.");

    [LeastSquares]
    private readonly partial struct Decay(double[] times, double[] levels)
    {
        public int Rows => times.Length;

        public int Dimension => 3;

        public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * Math.Exp(-x[1] * times[row])) + x[2] - levels[row];
    }
}
