using System.Numerics;
using static System.Numerics.Complex;

namespace Composable.Tests.Solving;

/// <summary>Sums of squares from Moré, Garbow and Hillstrom (1981), with their standard starts and published minima. Gradients are by the complex step.</summary>
public class ClassicProblemTests
{
    private static readonly double[] Bard = [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39];

    private static readonly Dictionary<string, (double[] Start, double Minimum, Func<Complex[], IEnumerable<Complex>> Residuals)> Problems = new()
    {
        ["Rosenbrock"] = ([-1.2, 1], 0, x => [10 * (x[1] - (x[0] * x[0])), 1 - x[0]]),
        ["Freudenstein and Roth"] = ([0.5, -2], 48.9842, x => [x[0] - 13 + ((((5 - x[1]) * x[1]) - 2) * x[1]), x[0] - 29 + ((((x[1] + 1) * x[1]) - 14) * x[1])]),
        ["Powell badly scaled"] = ([0, 1], 0, x => [(1e4 * x[0] * x[1]) - 1, Exp(-x[0]) + Exp(-x[1]) - 1.0001]),
        ["Brown badly scaled"] = ([1, 1], 0, x => [x[0] - 1e6, x[1] - 2e-6, (x[0] * x[1]) - 2]),
        ["Beale"] = ([1, 1], 0, x => [1.5 - (x[0] * (1 - x[1])), 2.25 - (x[0] * (1 - (x[1] * x[1]))), 2.625 - (x[0] * (1 - (x[1] * x[1] * x[1])))]),
        ["Bard"] = ([1, 1, 1], 8.21487e-3, x => Each(15, i => Bard[i - 1] - x[0] - (i / (((16 - i) * x[1]) + (Math.Min(i, 16 - i) * x[2]))))),
        ["Box three-dimensional"] = ([0, 10, 20], 0, x => Each(10, i => Exp(-0.1 * i * x[0]) - Exp(-0.1 * i * x[1]) - (x[2] * (Math.Exp(-0.1 * i) - Math.Exp(-i))))),
        ["Powell singular"] = ([3, -1, 0, 1], 0, x => [x[0] + (10 * x[1]), Math.Sqrt(5) * (x[2] - x[3]), Square(x[1] - (2 * x[2])), Math.Sqrt(10) * Square(x[0] - x[3])]),
        ["Wood"] = ([-3, -1, -3, -1], 0, x => [10 * (x[1] - Square(x[0])), 1 - x[0], Math.Sqrt(90) * (x[3] - Square(x[2])), 1 - x[2], Math.Sqrt(10) * (x[1] + x[3] - 2), (x[1] - x[3]) / Math.Sqrt(10)]),
        ["Brown and Dennis"] = ([25, 5, -5, -1], 85822.2, x => Each(20, i => Square(x[0] + (i / 5.0 * x[1]) - Math.Exp(i / 5.0)) + Square(x[2] + (x[3] * Math.Sin(i / 5.0)) - Math.Cos(i / 5.0)))),
        ["Penalty I"] = ([1, 2, 3, 4], 2.24997e-5, x => x.Select(each => Math.Sqrt(1e-5) * (each - 1)).Append(Sum(x.Select(Square)) - 0.25)),
        ["Variably dimensioned"] = ([.. Enumerable.Range(1, 10).Select(j => 1 - (j / 10.0))], 0, x => Sum(Each(10, j => j * (x[j - 1] - 1))) is var sum ? [.. x.Select(each => each - 1), sum, sum * sum] : []),
        ["Discrete boundary value"] = ([.. Enumerable.Range(1, 9).Select(j => j / 10.0 * ((j / 10.0) - 1))], 0, x => Each(9, i =>
            (2 * x[i - 1]) - x.ElementAtOrDefault(i - 2) - x.ElementAtOrDefault(i) + (0.005 * Square(x[i - 1] + (i / 10.0) + 1) * (x[i - 1] + (i / 10.0) + 1)))),
        ["Broyden tridiagonal"] = ([.. Enumerable.Repeat(-1.0, 10)], 0, x => Each(10, i => ((3 - (2 * x[i - 1])) * x[i - 1]) - x.ElementAtOrDefault(i - 2) - (2 * x.ElementAtOrDefault(i)) + 1)),
    };

    public static TheoryData<string> Names => [.. Problems.Keys];

    public static IEnumerable<object[]> Runs => Cases.Product([.. Problems.Keys], ["lbfgs", "bfgs", "accelerated-bfgs", "trust-region", "nonlinear-cg"]);

    public static IEnumerable<object[]> RunsWithoutGradient => Cases.Product([.. Problems.Keys], ["lbfgs", "bfgs"]);

    [Theory]
    [MemberData(nameof(Runs))]
    public void The_published_minimum_is_reached(string name, string solver)
    {
        var (start, minimum, residuals) = Problems[name];
        ValueAndGradient<double> function = new SumOfSquares(residuals).Evaluate;
        var result = solver switch
        {
            "lbfgs" => LbfgsSolver.Minimize(function, start),
            "trust-region" => TrustRegionSolver.Minimize(function, start),
            "nonlinear-cg" => NonlinearCgSolver.Minimize(function, start),
            "bfgs" => BfgsSolver.Minimize(function, start),
            _ => AcceleratedBfgsSolver.Minimize(function, start),
        };
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Value, 0, (1.00001 * minimum) + 1e-10);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Levenberg_marquardt_reaches_the_published_minimum(string name)
    {
        var (start, minimum, residuals) = Problems[name];
        var model = new MeanOfSquares(residuals, start);
        var result = LevenbergMarquardtSolver.Minimize<double, MeanOfSquares>(model, start);
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Value * model.ResidualCount, 0, (1.00001 * minimum) + 1e-20);
    }

    [Theory]
    [MemberData(nameof(RunsWithoutGradient))]
    public void The_published_minimum_is_reached_without_a_gradient(string name, string solver)
    {
        var (start, minimum, residuals) = Problems[name];
        double Value(ReadOnlySpan<double> x) => residuals([.. x]).Sum(term => term.Real * term.Real);
        var result = solver == "lbfgs" ? LbfgsSolver.Minimize(Value, start) : BfgsSolver.Minimize(Value, start);

        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Value, 0, (1.00001 * minimum) + 1e-10);
    }

    private static IEnumerable<Complex> Each(int count, Func<int, Complex> term) => Enumerable.Range(1, count).Select(term);

    private static Complex Square(Complex value) => value * value;

    private static Complex Sum(IEnumerable<Complex> values) => values.Aggregate(Add);
}
