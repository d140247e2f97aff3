using Composable.Kernels;

namespace Composable.Tests.Problems;

/// <summary>A gap is never certified below the true one, and is certified near the optimum.</summary>
public class CertificateTests
{
    private static readonly string[] Losses = ["logistic", "squared-hinge", "squared", "huber", "poisson"];

    public static IEnumerable<object[]> Problems => Cases.Product([.. Losses], [0.0, 1e-8, 0.1], [true, false]);

    [Theory]
    [MemberData(nameof(Problems))]
    public void No_point_is_certified_below_its_true_gap(string loss, double l2, bool intercept) => Property.ForSeeds(
        seed =>
        {
            var table = Table.Random(60, 4, seed).WithColumn(0, x => 1e4 * x).WithColumn(1, x => x + 100);
            table = loss == "poisson" ? table with { Y = table.Y + 1 } : table;
            var truth = new Reference(table, Reference.Named(loss), l2, intercept);
            var problem = Linear.Problem(loss, table.ToDataset(sparse: seed % 2 == 0), l2, intercept: intercept);
            double[] best = truth.Minimizer();
            var random = new Random(seed);
            foreach (double distance in (double[])[1, 1e-2, 1e-4])
            {
                double[] point = [.. best.Select(value => value * (1 + (distance * (random.NextDouble() - 0.5))))];
                double gap = truth.Value(point) - truth.Value(best);
                Assert.False(IsCertified(problem, point, 0.99 * gap), $"A gap of {gap} passed for less.");
                Assert.True(distance > 1e-4 || IsCertified(problem, point, 5 * gap), $"A gap of {gap} did not pass for five times that.");
            }
        },
        count: 4);

    [Fact]
    public void A_Huber_fit_without_any_curvature_is_not_certified_far_from_its_optimum()
    {
        var table = new Table(Mat.Build.DenseOfColumnArrays([50, 80, 120, 200, 310]), Vec.Build.DenseOfArray([3e7, 5e7, 6e7, 8e7, 1.1e8]));
        var problem = LinearProblem.Huber(table.ToDataset());
        Assert.False(IsCertified(problem, [1000, 1e6], target: 1e7));
    }

    [Theory]
    [InlineData("lbfgs", 40, 600)]
    [InlineData("lbfgs", 200, 3)]
    [InlineData("bfgs", 200, 3)]
    [InlineData("svrg-lbfgs", 200, 3)]
    public void A_solver_that_misses_the_difference_of_two_times_does_not_call_its_point_good(string solver, int rows, int columns)
    {
        // Columns this small are of no use under the penalty, so a wide fit cannot do without the difference either.
        var small = Table.Random(rows, columns, seed: 4);
        var (given, easy) = Awkward.WithStartAndEnd(small with { X = small.X * 1e-3 }, seed: 4);
        var result = Solving.OptimumTests.Fit(solver, LinearProblem.Squared(given.ToDataset(), l2: 1e-2), new() { MaxPasses = 1000 });

        // The duration's weight is paid for twice in the given columns, so this value is above their minimum.
        var truth = new Reference(easy, Reference.Squared, l2: 2e-2);
        Assert.True(
            result.Value <= truth.Value(truth.Minimizer()) || result.Status is SolverStatus.Stalled or SolverStatus.PassLimit,
            result.ToString());
    }

    [Fact]
    public void A_pivoted_factor_finds_the_rank_and_gives_the_matrix_back() => Property.ForSeeds(
        seed =>
        {
            int size = 1 + (seed % 110), rank = 1 + (seed / 110 % size);
            var root = Rig.Gaussian(rank, size, seed);
            var matrix = root.TransposeThisAndMultiply(root);
            double[] values = matrix.ToRowMajorArray();
            int[] order = [.. Enumerable.Range(0, size)];
            Assert.Equal(rank, new PivotedCholesky(values, order).Factor(1e-9, new double[size]));

            var factor = Mat.Build.Dense(rank, size, (i, j) => j < i ? 0 : values[(i * size) + j]);
            Near.Equal(Mat.Build.Dense(size, size, (i, j) => matrix[order[i], order[j]]), factor.TransposeThisAndMultiply(factor));
        },
        count: 12);

    [Theory]
    [InlineData("logistic", 80, 6)]
    [InlineData("softmax", 80, 6)]
    [InlineData("logistic", 10, 60)]
    [InlineData("softmax", 10, 60)]
    public void A_direct_solve_inverts_the_Hessian(string loss, int rows, int columns)
    {
        var table = Table.Random(rows, columns, seed: 2, fill: 0.5);
        table = loss == "softmax" ? table with { Y = Vec.Build.Dense(rows, row => row % 3) } : table;
        foreach (bool sparse in (bool[])[true, false])
        {
            var problem = Linear.Problem(loss, table.ToDataset(sparse), l2: 0.01);
            Assert.Equal(rows < columns, problem.DirectSolve.IsByRows);
            double[] point = [.. Rig.Gaussian(problem.Dimension, 1, 3).Column(0) * 0.2], wanted = new double[point.Length], found = new double[point.Length];
            problem.MultiplyHessian(point, default, [.. Rig.Gaussian(problem.Dimension, 1, 4).Column(0)], wanted);

            var solver = new NewtonSolver<double>(problem.Shape);
            solver.System.Model.Begin(problem.Smooth, point, smoothing: 0);
            problem.FillWeights(solver.System.Diagonal, problem.L2);
            double[] solution = [.. wanted];
            solver.Solve(solution);
            problem.MultiplyHessian(point, default, solution, found);
            Near.Equal(Vec.Build.DenseOfArray(wanted), found);
        }
    }

    private static bool IsCertified(LinearProblem<double> problem, double[] point, double target)
    {
        double[] gradient = new double[point.Length];
        double value = problem.Evaluate(point, gradient);
        return ((IGapEstimate<double>)problem).JudgeGap(point, value, gradient, default, target, thorough: true).IsWithinTarget;
    }
}
