using System.Numerics;
using Composable.Cli;
using Composable.Tests.Solving;

namespace Composable.Tests.Formulas;

public partial class DerivedLossTests
{
    public static TheoryData<string> Solvers => [.. SolverTable.Names];

    [RealDataFact]
    public void Losses_of_one_line_fit_real_data_to_newtons_optimum()
    {
        var (abalone, housing) = (RealData.Table("abalone.converted"), RealData.Table("housing_scale"));
        new Reference(abalone, (z, y) => (Math.Exp(z) - (y * z), Math.Exp(z) - y, Math.Exp(z))).AssertOptimal(LinearProblem.Regression(abalone.ToDataset(), default(Poisson)).Fit());
        new Reference(housing, Reference.Huber).AssertOptimal(LinearProblem.Regression(housing.ToDataset(), new Huber(1)).Fit());
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Every_preset_accepts_a_derived_loss(string solver)
    {
        var table = Table.Random(200, 4, seed: 1);
        var truth = new Reference(table, Reference.Logistic, 0.05);
        var result = OptimumTests.Fit(solver, LinearProblem.Classification(table.ToDataset(), default(Logistic), 0.05), new() { MaxPasses = 400 });
        Near.Equal(truth.Value(truth.Minimizer()), result.Value, result.Converged ? 1e-6 : 1e-2);
    }

    [Fact]
    public void The_textbook_logistic_loss_leaves_a_start_where_every_row_ties()
    {
        var table = Table.Random(200, 4, seed: 1);
        var result = LinearProblem.Classification(table.ToDataset(), default(Textbook), 0.05).Fit();
        new Reference(table, Reference.Logistic, 0.05).AssertOptimal(result);
    }

    [Fact]
    public void XLogY_has_a_slope_where_its_factor_is_zero() =>
        Assert.Equal(-Math.Log(3) / 2, Plain.Minimize(default(Tilted), [0.0]).Point[0], 1e-7);

    [Fact]
    public void A_loss_that_is_not_convex_reaches_a_local_minimum()
    {
        var table = Table.Random(200, 4, seed: 1);
        var outlying = table with { Y = (table.X * Vec.Build.Dense(4, 1.0)).MapIndexed((row, y) => y + (row % 10 == 0 ? 50 : Math.Sin(row) / 10)) };
        var result = LinearProblem.Regression(outlying.ToDataset(), default(Cauchy)).Fit();
        Assert.True(result.Converged, result.ToString());
        Near.Equal(Vec.Build.Dense(4, 1.0), result.Point.AsSpan(0, 4), 0.05);
    }

    [Fact]
    public void The_stable_functions_survive_where_the_textbook_ones_do_not()
    {
        Assert.Equal([1000, 0, 1, 1000 - Math.Log(2), 1e-20, 1e-20, 0], [
            StableMath.Softplus(1000), StableMath.Sigmoid(-1000), StableMath.Sigmoid(1000), StableMath.LogCosh(-1000), StableMath.Log1P(1e-20), StableMath.ExpM1(1e-20), StableMath.XLogY(0, 0)]);
        Assert.Equal((800, -1), (default(Logistic).Evaluate(new Vector<double>(-800), Vector<double>.One, out var slope)[0], slope[0]));
    }

    [Fact]
    public void A_derived_objective_serves_a_solver_that_needs_hessian_products_in_both_precisions()
    {
        Near.Equal(Vec.Build.Dense(2, 1.0), Newtonish.Minimize(default(Bowl), [3.0, -2]).Point, 1e-7);
        Assert.Equal(1, Newtonish.Minimize(default(Bowl), [3f, -2]).Point[1], 1e-3);
        Assert.Throws<ArgumentException>(() => default(Bowl).Evaluate([1.0], new double[2]));
    }

    [Loss]
    private readonly partial struct Huber(double delta)
    {
        public double Value(double z, double y) => Math.Abs(z - y) <= delta ? (z - y) * (z - y) : (2 * delta * Math.Abs(z - y)) - (delta * delta);
    }

    [Loss]
    private partial struct Poisson
    {
        public static double Value(double z, double y) => Math.Exp(z) - (y * z);
    }

    [Loss]
    private partial struct Logistic
    {
        public static double Value(double z, double y) => Math.Log(1 + Math.Exp(-y * z));
    }

    [Loss]
    private partial struct Textbook
    {
        public static double Value(double z, double y) => Math.Max(0, -y * z) + Math.Log(1 + Math.Exp(-Math.Abs(-y * z)));
    }

    [Objective]
    private partial struct Tilted
    {
        public static double Value(double x) => StableMath.XLogY(x, 3) + (x * x);
    }

    [Loss]
    private partial struct Cauchy
    {
        public static double Value(double z, double y) => Math.Log(1 + Math.Pow(z - y, 2));
    }

    [Objective]
    private partial struct Bowl
    {
        public static double Value(double x, double y) => Math.Cosh(x - 1) + Math.Pow(y - x, 2);
    }

    [Solver]
    private static partial class Plain;

    [Solver, CoordinateSketch(Size = 2), BlockBfgs]
    private static partial class Newtonish;
}
