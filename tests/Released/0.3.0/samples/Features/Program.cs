// Runs the features that the other programs leave out, and holds each result against an answer that is known.
using System.Numerics;
using Composable;
using Composable.Authoring;
using Composable.Presets;

// A matrix that is never stored, and large enough for the dense solver. Its rows' sums make the solution all ones.
const int Size = 400;
static double Kernel(int i, int j) => Math.Exp(-Math.Abs(i - j) / 20.0) + (i == j ? 0.01 : 0);
double[] sums = [.. Enumerable.Range(0, Size).Select(i => Enumerable.Range(0, Size).Sum(j => Kernel(i, j)))];
var system = SystemSolver.Solve(FunctionMatrix.FromEntries(Size, Size, Kernel), sums);
Expect("function matrix", system.Converged && system.Solution.All(x => Math.Abs(x - 1) < 1e-3), system.Residual);

// Each kind of function that has a rule for its slopes, against differences.
double[] point = [0.7, 1.3];
var mixed = default(Mixed);
Expect("rule", Check.Rule(Tables.Lift, Tables.LiftSlope, 0.3).Passed, Tables.Lift(0.3));
Expect("source", Check.Source(mixed, point).Passed, Mixed.Value(point));
Expect("gradient", Check.Gradient(mixed, point).Passed, mixed.Gradient(point)[0]);
Expect("Hessian", Check.HessianProducts(mixed, point).Passed, mixed.Hessian(point)[0, 1]);

// A wide sum, in which all rows of a variable agree on its optimum, by a paper's solver and then a second stage.
var levels = new Levels([.. Enumerable.Range(0, 4000).Select(row => Math.Sin(row % Levels.Groups))]);
var options = new SolverOptions();
var first = BlockPrevSolver.Minimize(levels, new double[Levels.Groups], new(options) { MaxPasses = 4 });
var both = first.Then(options, StageReason.Slow, rest => levels.Fit(first.Point, rest));
Expect("cascade", both.Converged && both.Stages.Count > 1 && Math.Abs(both.Point[7] - Math.Sin(7)) < 1e-5, first.Value);

// The nearest point of the unit circle, before and after the target moves.
double[] target = [3, 4];
var warm = new SolverOptions { Workspace = new() };
var circle = new Circle(target);
var plan = circle.Fit([1.0, 0.0], warm);
(target[0], target[1]) = (4, 3);
plan = circle.Refit(plan, warm);
Expect("refit", plan.Converged && Math.Abs(plan.Point[0] - 0.8) < 1e-6, plan.Point[0]);

// The mean of 1, 2 and 6, whose standard error is √(7/3).
var mean = Curve.FitLeastSquares((p, r) => (r[0], r[1], r[2]) = (p[0] - 1, p[0] - 2, p[0] - 6), rows: 3, [0.0]);
double error = mean.Summary.StandardErrors[0];
Expect("report", Math.Abs(error - Math.Sqrt(7 / 3.0)) < 1e-6 && mean.Summary.ToHtml().Contains("<svg"), error);

static void Expect(string feature, bool isRight, double figure)
{
    Console.WriteLine($"{feature}: {figure}");
    if (!isRight)
        throw new InvalidOperationException($"The {feature} is wrong.");
}

[Objective]
internal partial struct Mixed
{
    public readonly int Dimension => 2;

    public static double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        Span<double> matrix = [2 + a, 0, a, 2 + b], side = [1, b];
        MatrixMath.Cholesky(matrix, 2);
        MatrixMath.SolveCholesky(matrix, side);
        double root = Roots.Find(t => (t * t * t) + (a * t) - b, 0, 2);
        double special = StableMath.LogGamma(a + b) + StableMath.NormalCdf(a * b);
        return side[0] + root + special + Complex.Exp(new Complex(a, b)).Real + Tables.Lift(a);
    }
}

internal static class Tables
{
    public static double Lift(double angle) => (double)(2 * (decimal)Math.Exp(angle));

    [DerivativeOf(typeof(Tables), nameof(Lift))]
    public static double LiftSlope(double angle) => Lift(angle);
}

[FiniteSum]
internal readonly partial struct Levels(double[] seen)
{
    public const int Groups = 200;

    public int Rows => seen.Length;

    public int Dimension => Groups;

    public double Term(ReadOnlySpan<double> x, int row) => Math.Cosh(x[row % Groups] - seen[row]);
}

[Objective]
internal readonly partial struct Circle(double[] target)
{
    public int Dimension => 2;

    public int EqualityCount => 1;

    public double Value(ReadOnlySpan<double> x) => Math.Pow(x[0] - target[0], 2) + Math.Pow(x[1] - target[1], 2);

    public void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = (x[0] * x[0]) + (x[1] * x[1]) - 1;
}
