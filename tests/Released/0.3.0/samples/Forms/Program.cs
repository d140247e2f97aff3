using Composable;
using Composable.Presets;

// Where the circle x² + y² = 25 meets the line y = x + 1.
var root = default(Crossing).Solve([5.0, 5.0]);
Console.WriteLine($"Root: {root.Status} at {root.Point[0]:F4} {root.Point[1]:F4}");

// The line through these points has the intercept 1.1 and the slope 1.1, whose standard error is √0.27.
double[] times = [0, 1, 2, 3], levels = [1, 3, 2, 5];
var curve = Curve.Fit((t, p) => p[0] + (p[1] * t), times, levels, start: [0, 0], names: ["Level", "Slope"]);
Console.WriteLine($"Curve: {curve.Status}, slope {curve.Summary["Slope"].Value:F4} +- {curve.Summary.StandardErrors[1]:F4}");

// With the intercept fixed at 1 the slope is 16/14.
var line = new Straight(times, levels);
var options = new SolverOptions { Bounds = Straight.Bounds(Level: 1, Slope: ParameterBounds.AtLeast(0)) };
var held = line.Fit(new Line(1, 1), options);
Console.WriteLine($"Held: {held.Status}, slope {held.Parameters.Slope:F4}, error of the level {line.Summarize(held, options).StandardErrors[0]}");
Console.WriteLine($"Jacobian: {line.Jacobian([0.0, 0.0])[3, 1]}");

// Huber's loss lets the stray reading pull with a force of 1, which the other three share.
var centre = new Centre([0, 0, 0, 100]).Fit([0.0]);
Console.WriteLine($"Robust: {centre.Status} at {centre.Point[0]:F4}");

// Springs between 0 and 1 stretch evenly.
var chain = new Chain(999);
var sparse = SparseLevenbergMarquardtSolver.Minimize(chain, new double[999]);
var plain = Unexamined.Minimize(chain, new double[999]);
Console.WriteLine($"Chain: {sparse.Status} at {sparse.Point[249]:F4}, {plain.Status} at {plain.Point[749]:F4}");

[Equations]
internal readonly partial struct Crossing
{
    public int Dimension => 2;

    public void Equalities(ReadOnlySpan<double> x, Span<double> c)
    {
        c[0] = (x[0] * x[0]) + (x[1] * x[1]) - 25;
        c[1] = x[1] - x[0] - 1;
    }
}

internal record struct Line(double Level, double Slope);

[LeastSquares]
internal readonly partial struct Straight(double[] times, double[] levels)
{
    public int Rows => times.Length;

    public double Residual(Line p, int row) => p.Level + (p.Slope * times[row]) - levels[row];
}

[LeastSquares(Loss = nameof(Soften))]
internal readonly partial struct Centre(double[] readings)
{
    public int Rows => readings.Length;
    public int Dimension => 1;

    public double Residual(ReadOnlySpan<double> x, int row) => x[0] - readings[row];

    public double Soften(double s) => Robust.Huber(s, 1);
}

[LeastSquares]
internal readonly partial struct Chain(int links)
{
    public int Rows => links + 1;
    public int Dimension => links;

    public double Residual(ReadOnlySpan<double> x, int row) => (row < links ? x[row] : 1) - (row > 0 ? x[row - 1] : 0);
}

[Solver, SparseGaussNewton, TrustRegion, NoExamination]
internal partial class Unexamined;
