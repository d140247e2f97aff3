using static Composable.Tests.Support.Functions;

namespace Composable.Tests.Solving;

public class StatusTests
{
    private static readonly double[] Start = [-1.2, 1];

    [Fact]
    public void Each_budget_has_its_own_status()
    {
        Assert.Equal(SolverStatus.Converged, Run(new()));
        Assert.Equal(SolverStatus.IterationLimit, Run(new() { MaxIterations = 3 }));
        Assert.Equal(SolverStatus.PassLimit, Run(new() { MaxPasses = 3 }));
        Assert.Equal(SolverStatus.TimeLimit, Run(new() { MaxTime = TimeSpan.Zero }));
        Assert.Equal(SolverStatus.Cancelled, Run(new() { CancellationToken = new CancellationToken(canceled: true) }));
        Assert.Equal(SolverStatus.StoppedByObserver, Run(new() { Observer = progress => progress.Iterations < 2 }));

        static SolverStatus Run(DefaultSolver.Options options) => DefaultSolver.Minimize(Rosenbrock, Start, options).Status;
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_tolerance_that_cannot_be_met_is_never_reported_as_met(int dimension)
    {
        var result = DefaultSolver.Minimize(Quartic, [.. Enumerable.Range(3, dimension).Select(x => (double)x)], new() { Tolerance = 0 });
        Assert.Equal(result.GradientNorm == 0 ? SolverStatus.Converged : result.Passes >= 10_000 ? SolverStatus.PassLimit : SolverStatus.PrecisionLimit, result.Status);
        Assert.All(result.Point, x => Assert.InRange(x, -1e-20, 1e-20));
    }

    [Fact]
    public void Any_budget_returns_the_value_at_its_point_and_no_worse_than_the_start()
    {
        for (int budget = 1; budget <= 30; budget++)
        {
            foreach (var options in (DefaultSolver.Options[])[new() { MaxPasses = budget }, new() { MaxIterations = budget }])
            {
                var result = DefaultSolver.Minimize(Rosenbrock, Start, options);
                double[] gradient = new double[2];
                Assert.Equal(Rosenbrock(result.Point, gradient), result.Value);
                Near.Equal(gradient.ToVec().L2Norm(), result.GradientNorm, 1e-14);
                Assert.True(result.Value <= Rosenbrock(Start, gradient) && result.Passes <= (options.MaxPasses ?? 1000));
            }
        }
    }

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, 0)]
    [InlineData(1, double.NaN)]
    public void A_bad_start_has_its_own_status_and_a_bad_trial_only_shortens_the_step(double value, double slope)
    {
        var walled = Scalar(x => x < 0.9 ? value : (x - 1) * (x - 1), x => x < 0.9 ? slope : 2 * (x - 1));
        var stuck = DefaultSolver.Minimize(walled, [0.0]);
        Assert.Equal((SolverStatus.InvalidStart, 0.0), (stuck.Status, stuck.Point[0]));

        var result = DefaultSolver.Minimize(walled, [1.2]);
        Assert.True(result.Converged);
        Assert.Equal(1, result.Point[0], 1e-8);
    }

    [Fact]
    public void A_start_at_the_minimum_converges_in_no_iterations()
    {
        var ridge = new Reference(Table.Random(9, 2, seed: 1), (z, _) => (z * z, 2 * z, 2));
        Assert.All(
            [DefaultSolver.Minimize(Rosenbrock, [1.0, 1]), DefaultSolver.Minimize(AsLambda(ridge), new double[3])],
            result => Assert.Equal((SolverStatus.Converged, 0L), (result.Status, result.Iterations)));
    }

    [Fact]
    public void Flat_stretches_of_the_squared_hinge_make_no_nan()
    {
        var table = new Table(Mat.Build.DenseOfRowMajor(4, 2, [1, 0, 2, 1, -1, 0, -3, 1]), Vec.Build.DenseOfArray([1, 1, -1, -1]));
        var hinge = new Reference(table, (z, y) => y * z >= 1 ? default : (Math.Pow(1 - (y * z), 2), 2 * (z - y), 2), l2: 0);
        var result = DefaultSolver.Minimize(AsLambda(hinge), [-5.0, 3, 1], new() { Tolerance = 0 });
        Assert.InRange(result.Value, 0, 1e-25);
    }

    [Fact]
    public void Rosenbrock_converges_from_ten_thousand_starts()
    {
        var random = new Random(1);
        for (int i = 0; i < 10_000; i++)
        {
            double reach = Math.Pow(10, i % 4);
            var result = DefaultSolver.Minimize(Rosenbrock, [reach * ((2 * random.NextDouble()) - 1), reach * ((2 * random.NextDouble()) - 1)]);
            Assert.True(result.Converged && Math.Abs(result.Point[0] - 1) < 1e-6, $"Start {i}: {result}");
        }
    }

    [Fact]
    public void The_line_search_grows_across_a_nearly_linear_stretch()
    {
        var result = DefaultSolver.Minimize(Scalar(x => Math.Sqrt(1 + (x * x)), x => x / Math.Sqrt(1 + (x * x))), [10_000.0]);
        Assert.True(result.Converged && Math.Abs(result.Point[0]) < 1e-7 && result.Passes < 60, result.ToString());
    }

    [Theory]
    [InlineData(1, 1e9)]
    [InlineData(1, -1e3)]
    [InlineData(1e-14, 0)]
    [InlineData(1e14, 0)]
    public void A_constant_or_a_factor_does_not_change_the_answer(double factor, double constant)
    {
        var result = DefaultSolver.Minimize(
            (x, gradient) =>
            {
                double value = Rosenbrock(x, gradient);
                (gradient[0], gradient[1]) = (factor * gradient[0], factor * gradient[1]);
                return (factor * value) + constant;
            },
            Start);
        Assert.True(result.Converged, result.ToString());
        Near.Equal(Vec.Build.Dense(2, 1.0), result.Point, 1e-5);
    }

    [Fact]
    public void A_variable_in_tiny_units_is_not_taken_for_converged()
    {
        var result = DefaultSolver.Minimize(Scalar(x => Math.Pow((1e-10 * x) - 1, 2), x => 2e-10 * ((1e-10 * x) - 1)), [0.0]);
        Near.Equal(1e10, result.Point[0], 1e-7);
    }

    [Fact]
    public void A_wrong_gradient_stalls() => Assert.Equal(SolverStatus.Stalled, DefaultSolver.Minimize(Scalar(x => x * x, x => -2 * x), [1.0]).Status);

    [Fact]
    public void A_function_without_a_minimum_does_not_converge() => Assert.False(DefaultSolver.Minimize(Scalar(x => x, _ => 1), [1.0]).Converged);

    [Fact]
    public void A_step_far_too_large_diverges_and_returns_the_last_good_point()
    {
        var problem = LinearProblem.Logistic(Table.Random(50, 3, seed: 1).ToDataset(), l2: 0);
        var bounded = Descent.Minimize(problem, new double[4], new() { Step = 1e4 });
        var overflowing = Descent.Minimize(Quartic, [3.0], new() { Step = 1 });
        Assert.Equal((SolverStatus.Diverged, 3.0), (overflowing.Status, overflowing.Point[0]));
        Assert.Equal(SolverStatus.Diverged, bounded.Status);
        Assert.Equal(Math.Log(2), bounded.Value, 1e-14);
    }

    private static ValueAndGradient<double> AsLambda(Reference reference) => (x, gradient) =>
    {
        reference.Gradient(x).ToArray().CopyTo(gradient);
        return reference.Value(x);
    };
}
