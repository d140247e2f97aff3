using Composable.Cli;

namespace Composable.Tests.Solving;

public class LossTests
{
    private static readonly Table Data = Table.Random(300, 5, seed: 3, fill: 0.7);
    private static readonly Table Counts = Data with { Y = Data.X.Column(0).MapIndexed((row, x) => Math.Floor(Math.Exp(1 + x + Math.Sin(row))), MathNet.Numerics.LinearAlgebra.Zeros.Include) };
    private static readonly Table Classes = SoftmaxReference.WithClasses(Data, 4);
    private static readonly double SoftmaxMinimum = new SoftmaxReference(Classes, 4, 0.01).Minimum();

    public static IEnumerable<object[]> Runs => Cases.Product(["auto", "wide", "lbfgs", "svrg", "saga", "block-prev", "svrg-partitioned"], [true, false]);

    [Theory]
    [MemberData(nameof(Runs))]
    public void Every_loss_reaches_newtons_optimum(string solver, bool sparse)
    {
        SolverResult<double> Fit(LinearProblem<double> problem) => solver == "wide" ? WideSolver.Minimize(problem, new double[problem.Dimension]) : OptimumTests.Fit(solver, problem);
        new Reference(Data, Reference.SquaredHinge, 0.01).AssertOptimal(Fit(LinearProblem.SquaredHinge(Data.ToDataset(sparse), 0.01)));
        new Reference(Counts, Reference.Squared, 0.01).AssertOptimal(Fit(LinearProblem.Squared(Counts.ToDataset(sparse), 0.01)));
        new Reference(Counts, Reference.Huber, 0.01).AssertOptimal(Fit(LinearProblem.Huber(Counts.ToDataset(sparse), 0.01)));
        new Reference(Counts, Reference.Poisson, 0.01).AssertOptimal(Fit(LinearProblem.Poisson(Counts.ToDataset(sparse), 0.01)));
        var softmax = Fit(LinearProblem.Softmax(Classes.ToDataset(sparse), 0.01));
        Assert.True(softmax.Converged, softmax.ToString());
        Near.Equal(SoftmaxMinimum, new SoftmaxReference(Classes, 4, 0.01).At(softmax.Point).Value, 1e-6);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e6)]
    public void Targets_in_any_unit_reach_the_optimum(double unit)
    {
        var table = (Counts with { Y = unit * Counts.Y }).WithColumn(1, x => (1e3 * x) + 1e5);
        var huber = LinearProblem.Huber(table.ToDataset()).Fit();
        Assert.True(huber.Converged, huber.ToString());
        Near.Equal(LbfgsSolver.Minimize(LinearProblem.Huber(table.ToDataset()), huber.Point, new() { Tolerance = 1e-12 }).Value, huber.Value, 1e-6);
        new Reference(table, Reference.Poisson).AssertOptimal(LinearProblem.Poisson(table.ToDataset()).Fit());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("svrg-lbfgs-fast")]
    public void A_weight_of_a_thousand_is_a_thousand_copies_and_a_weight_of_zero_is_no_row(string solver)
    {
        var table = Data with { X = Data.X.Clone(), Y = Data.Y.Clone() };
        (table.X[1, 0], table.Y[1]) = (1e6, 7);
        double[] weights = [1000, 0, .. Enumerable.Repeat(1.0, 298)];
        var copies = table.WithRows([.. Enumerable.Repeat(0, 1000), .. Enumerable.Range(2, 298)]);
        new Reference(copies, Reference.Logistic).AssertOptimal(OptimumTests.Fit(solver, LinearProblem.Logistic(table.ToDataset().WithWeights(weights))));
    }

    [Fact]
    public void Balanced_classes_weigh_the_same_and_sampling_by_weight_reaches_their_optimum()
    {
        var table = Data.WithRows(Enumerable.Range(0, 300).Where(row => Data.Y[row] < 0 || row % 8 == 0));
        var weights = table.Y.Map(label => 0.5 / table.Y.Count(other => other == label));
        var problem = LinearProblem.Logistic(table.ToDataset().WithBalancedClasses());
        new Reference(table, Reference.Logistic, weights: weights).AssertOptimal(ByWeight.Minimize(problem, new double[6]));
    }

    [Fact]
    public void Ridge_with_all_targets_zero_converges_in_no_iterations() =>
        Assert.Equal((SolverStatus.Converged, 0L), LinearProblem.Squared((Data with { Y = 0 * Data.Y }).ToDataset()).Fit() is var result ? (result.Status, result.Iterations) : default);

    [RealDataTheory]
    [InlineData("Norris", 1)]
    [InlineData("NoInt1", 1)]
    [InlineData("NoInt2", 1)]
    [InlineData("Longley", 1)]
    [InlineData("Filip", 10)]
    public void Least_squares_gives_the_certified_coefficients_or_says_that_it_stopped_short(string name, int degree)
    {
        string[][] lines = [.. File.ReadLines(RealData.PathOf($"nist/{name}.dat")).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        double[] certified = [.. lines.Take(60).Where(words => words is [['B', >= '0' and <= '9', ..], _, _]).OrderBy(words => words[0] == "B0").Select(words => Number(words[1]))];
        double[][] rows = [.. lines.Skip(60).Where(words => words.Length > 0).Select(words => words.Select(Number).ToArray())];
        var features = DataMatrix.Dense([.. rows.Select(row => row.Skip(1).SelectMany(x => Enumerable.Range(1, degree).Select(power => Math.Pow(x, power))).ToArray())]);
        var problem = LinearProblem.Squared(new Dataset<double>(features, [.. rows.Select(row => row[0])]), l2: 0, intercept: !name.StartsWith("NoInt", StringComparison.Ordinal));
        var result = problem.Fit(new() { Tolerance = 1e-14 });
        Assert.All(certified.Zip(result.Point).Where(_ => name != "Filip" || result.Converged), pair => Near.Equal(pair.First, pair.Second, 1e-6));
        Assert.All(SolverTable.Names.Take(3).Select(solver => OptimumTests.Fit(solver, problem)).Where(loose => loose.Converged), loose =>
            Near.Equal(problem.Evaluate(certified, new double[certified.Length]), loose.Value, 2e-6));
    }
}

[Solver, Svrg, WeightedSampling]
internal static partial class ByWeight;
