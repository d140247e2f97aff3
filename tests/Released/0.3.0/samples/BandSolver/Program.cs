// Gauss-Newton with a linear solver of our own. Each residual of this fit links a variable to the next, so the matrix is tridiagonal.
using Composable;
using Composable.Presets;

const int Size = 5000;
double[] readings = [.. Enumerable.Range(0, Size).Select(index => Math.Exp(Math.Sin(6.0 * index / Size)) + (0.1 * Math.Sin(index * index)))];
var signal = new Signal(readings, stiffness: 300);
var bounds = new Bounds(-0.9, double.PositiveInfinity);

var own = BandSolver.Minimize(signal, new double[Size], new() { Bounds = bounds });
var general = GaussNewtonCgSolver.Minimize(signal, new double[Size], new() { Bounds = bounds, MaxPasses = 10 * own.Passes });
Console.WriteLine($"Tridiagonal solver:  {own}");
Console.WriteLine($"Conjugate gradients: {general}");
return own.Converged && own.Value <= general.Value * (1 + 1e-9) ? 0 : 1;

[Solver, ActiveSet, TridiagonalGaussNewton]
internal static partial class BandSolver;

/// <summary>The logarithm of a smooth signal, from noisy readings. Even rows follow a reading, and odd rows link two neighbours.</summary>
[LeastSquares]
internal readonly partial struct Signal(double[] readings, double stiffness)
{
    public int Dimension => readings.Length;

    public int Rows => (2 * readings.Length) - 1;

    public double Residual(ReadOnlySpan<double> x, int row) =>
        row % 2 == 0 ? Math.Exp(x[row / 2]) - readings[row / 2] : stiffness * (x[(row / 2) + 1] - x[row / 2]);
}
