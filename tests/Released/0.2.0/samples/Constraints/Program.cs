using Composable;
using Composable.Presets;

var can = new Can(volume: 1000);
var options = new SolverOptions { Bounds = new(0, double.PositiveInfinity) };
var fit = can.Fit([5, 5], options);
Console.WriteLine(fit);
Console.WriteLine(AugmentedLagrangian.Minimize(can, [5.0, 5.0], options, (f, x, o) => LbfgsSolver.Minimize(f, x, new(o))));
Console.WriteLine($"Price {fit.Multipliers[0]:F3}, met {fit.Violation <= 1e-8}");

var shares = new Shares([0.5, 0.4, 0.4], total: 1).Fit([0, 0, 0]);
Console.WriteLine($"Shares: {shares.Status} at {string.Join(' ', shares.Point.Select(share => $"{share:F4}"))}");
Console.WriteLine($"Too much: {new Shares([0.5, 0.4, 0.4], total: 4).Fit([0, 0, 0], new() { Bounds = new(0, 1) }).Status}");

/// <summary>The surface of a can of a given volume that is at least three times as tall as its radius.</summary>
[Objective]
internal readonly partial struct Can(double volume)
{
    public int Dimension => 2;
    public int EqualityCount => 1;
    public int InequalityCount => 1;

    public double Value(ReadOnlySpan<double> x) => 2 * Math.PI * x[0] * (x[0] + x[1]);

    public void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = (Math.PI * x[0] * x[0] * x[1]) - volume;

    public void Inequalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = x[1] - (3 * x[0]);
}

/// <summary>The shares nearest to those measured that have a given total.</summary>
[LeastSquares]
internal readonly partial struct Shares(double[] measured, double total)
{
    public int Rows => measured.Length;
    public int Dimension => measured.Length;
    public int EqualityCount => 1;

    public double Residual(ReadOnlySpan<double> x, int row) => x[row] - measured[row];

    public void Equalities(ReadOnlySpan<double> x, Span<double> c)
    {
        c[0] = -total;
        foreach (double share in x)
            c[0] += share;
    }
}
