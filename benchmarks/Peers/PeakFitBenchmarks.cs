using BenchmarkDotNet.Attributes;

namespace Composable.Benchmarks.Peers;

/// <summary>One fit of two peaks on a decaying baseline to a million points, beside Math.NET's Levenberg-Marquardt.</summary>
[MemoryDiagnoser]
public partial class PeakFitBenchmarks
{
    private const int Points = 1_000_000;

    private static readonly double[] Truth = [100, 0.01, 100, 67, 23, 72, 179, 18];
    private static readonly double[] Start = [97, 0.009, 100, 65, 20, 70, 178, 16.5];

    private readonly double[] _times = [.. Enumerable.Range(0, Points).Select(point => 250.0 * point / Points)];
    private readonly double[] _heights = new double[Points];

    [GlobalSetup]
    public void Setup()
    {
        new RandomSource(1).FillGaussian<double>(_heights);
        for (int point = 0; point < Points; point++)
            _heights[point] = Curve(Truth, _times[point]) + (2.5 * _heights[point]);

        MathNetFit.CheckAgreement(Fit(), MathNet());
    }

    [Benchmark(Baseline = true)]
    public double Fit() => new Peaks(_times, _heights).Fit(Start).Value;

    [Benchmark]
    public double FitOnOneThread() => new Peaks(_times, _heights).Fit(Start, new() { Threads = 1 }).Value;

    [Benchmark]
    public double MathNet() => MathNetFit.MeanSquare(_times, _heights, Start, Curve, Slopes);

    private static double Peak(double time, double height, double centre, double width)
    {
        double u = (time - centre) / width;
        return height * Math.Exp(-u * u);
    }

    private static double Curve(double[] x, double time) =>
        (x[0] * Math.Exp(-x[1] * time)) + Peak(time, x[2], x[3], x[4]) + Peak(time, x[5], x[6], x[7]);

    private static void Slopes(double[] x, double time, Span<double> slopes)
    {
        slopes[0] = Math.Exp(-x[1] * time);
        slopes[1] = -time * x[0] * slopes[0];
        for (int peak = 2; peak < x.Length; peak += 3)
        {
            double u = (time - x[peak + 1]) / x[peak + 2];
            slopes[peak] = Math.Exp(-u * u);
            slopes[peak + 1] = 2 * u * x[peak] * slopes[peak] / x[peak + 2];
            slopes[peak + 2] = u * slopes[peak + 1];
        }
    }

    [LeastSquares]
    private readonly partial struct Peaks(double[] t, double[] y)
    {
        public int Rows => t.Length;

        public int Dimension => 8;

        public double Residual(ReadOnlySpan<double> x, int row) =>
            (x[0] * Math.Exp(-x[1] * t[row])) + Peak(t[row], x[2], x[3], x[4]) + Peak(t[row], x[5], x[6], x[7]) - y[row];
    }
}
