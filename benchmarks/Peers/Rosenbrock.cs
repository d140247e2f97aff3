namespace Composable.Benchmarks.Peers;

internal readonly record struct Rosenbrock(int Dimension) : IObjective<double>
{
    public double[] Start => [.. Enumerable.Range(0, Dimension).Select(i => i % 2 == 0 ? -1.2 : 1)];

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = 0;
        for (int i = 0; i + 1 < point.Length; i += 2)
        {
            double valley = point[i + 1] - (point[i] * point[i]), offset = 1 - point[i];
            gradient[i] = (-400 * valley * point[i]) - (2 * offset);
            gradient[i + 1] = 200 * valley;
            value += (100 * valley * valley) + (offset * offset);
        }

        return value;
    }

    /// <summary>Every contender has to reach the same accuracy.</summary>
    public static double Checked(double first) => Math.Abs(first - 1) < 1e-6 ? first : throw new InvalidOperationException($"Stopped at {first}, not at the minimum.");
}
