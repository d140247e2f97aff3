using Composable;
using Composable.Authoring;
using Composable.Presets;

// Each form of model, through Fit, a preset and a declared solver. Every minimum here is known in closed form.
Console.WriteLine(default(Valley).Fit([-1.2, 1]));
Console.WriteLine(TrustRegionSolver.Minimize(default(Valley), [-1.2, 1.0]));

var depot = new Depot([new(0, 0), new(4, 0), new(4, 3), new(0, 3)]);
Console.WriteLine(depot.Fit([1, 1]));
Console.WriteLine(depot.Fit([1, 1], new() { Bounds = new Bounds([0, 0], [4, 0]), Threads = 1, Seed = 3 }));

double[] counts = [.. Enumerable.Range(0, 4000).Select(row => (double)(row % 2 == 0 ? row % 8 : 1 + (row % 4)))];
var visits = new Visits(counts);
var fit = visits.Fit([0, 0]);
Console.WriteLine(fit);
Console.WriteLine(OwnSolver.Minimize(visits, [0.0, 0.0]));
Console.WriteLine($"Error {visits.StandardErrors(fit.Point)[0]:F6}, covariance {visits.Covariance(fit.Point)[0, 1]:F6}");
Console.WriteLine($"In float: {visits.Fit(new float[2]).Status}");
Console.WriteLine($"Gradient: {Check.Gradient(visits, [0.3, -0.2]).Passed}");

var buffered = new Buffered([1, 2, 3, 6], new double[1]);
Console.WriteLine(ModelFitting.FitSum<double, Buffered>(buffered, [0]));
Console.WriteLine($"{buffered.Fit()} {buffered.Summarize()} {buffered.Gradient + buffered.Hessian + buffered.Source}");

internal sealed record Shop(double X, double Y);

[Objective]
internal partial struct Valley
{
    public static double Value(double x, double y) => 1 + (100 * Math.Pow(y - (x * x), 2)) + Math.Pow(1 - x, 2);
}

[Objective]
internal readonly partial struct Depot(Shop[] shops)
{
    public int Dimension => 2;

    public double Value(ReadOnlySpan<double> x)
    {
        double total = 0;
        foreach (var shop in shops)
            total += double.Hypot(x[0] - shop.X, x[1] - shop.Y);

        return total;
    }
}

/// <summary>Poisson counts, whose rate differs between the even rows and the odd ones.</summary>
[FiniteSum]
internal readonly partial struct Visits(double[] counts)
{
    public int Rows => counts.Length;
    public int Dimension => 2;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double logRate = row % 2 == 0 ? x[0] : x[0] + x[1];
        return Math.Exp(logRate) - (counts[row] * logRate);
    }
}

/// <summary>A model with a penalty, a buffer that its rows share, and members whose names generated code might want.</summary>
[FiniteSum]
internal readonly partial struct Buffered(double[] levels, double[] buffer)
{
    public int Rows => levels.Length;
    public int Dimension => 1;
    public int Gradient => 1;
    public int Hessian => 2;
    public int Source => 4;

    public string Fit() => "own fit";

    public string Summarize() => "own summary";

    public double Term(ReadOnlySpan<double> x, int row)
    {
        buffer[0] = levels[row];
        return Math.Pow(x[0] - buffer[0], 2);
    }

    public double Penalty(ReadOnlySpan<double> x) => x[0] * x[0];
}

[Solver, Svrg, GaussianSketch(Size = 2), BlockLbfgs(Memory = 3)]
internal partial class OwnSolver;
