using Composable;
using Composable.Presets;

// The rates of an enzyme treated with puromycin (Bates and Watts 1988).
double[] dose = [0.02, 0.02, 0.06, 0.06, 0.11, 0.11, 0.22, 0.22, 0.56, 0.56, 1.10, 1.10];
double[] rate = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200];
var model = new Saturation(dose, rate);

var fit = model.Fit([100, 1]);
Console.WriteLine(fit);
Console.WriteLine(LevenbergMarquardtSolver.Minimize(model, [100.0, 1.0]));
Console.WriteLine(GaussNewtonCgSolver.Minimize(model, [100.0, 1.0]));
Console.WriteLine(OwnSolver.Minimize(model, [100.0, 1.0]));

double[] errors = model.StandardErrors(fit.Point);
Console.WriteLine($"Top {fit.Point[0]:F1} +- {errors[0]:F1}, half at {fit.Point[1]:F4} +- {errors[1]:F4}");

var capped = model.Fit([100, 1], new() { Bounds = new Bounds([0, 0], [200, double.PositiveInfinity]) });
Console.WriteLine($"Capped: {capped.Status} at {capped.Point[0]:F1}");

// Only the product of the first two variables is determined.
var decay = new Decay([0, 1, 2, 3], [6.1, 2.9, 1.6, 0.7]);
var loose = decay.Fit([1, 1, 1]);
Console.WriteLine($"Loose: {loose.Status}, finite errors {string.Join(' ', decay.StandardErrors(loose.Point).Select(double.IsFinite))}");

[LeastSquares]
internal readonly partial struct Saturation(double[] dose, double[] rate)
{
    public int Rows => dose.Length;
    public int Dimension => 2;

    public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * dose[row] / (x[1] + dose[row])) - rate[row];
}

[LeastSquares]
internal readonly partial struct Decay(double[] times, double[] levels)
{
    public int Rows => times.Length;
    public int Dimension => 3;

    public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * x[1] * Math.Exp(-x[2] * times[row])) - levels[row];
}

[Solver, GaussNewton, TrustRegion]
internal partial class OwnSolver;
