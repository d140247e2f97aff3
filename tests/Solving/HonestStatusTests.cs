using System.Numerics;
using static Composable.Tests.Support.Functions;

namespace Composable.Tests.Solving;

/// <summary>Objectives without a certificate, on which a small gradient or a failed search is easily misread.</summary>
public class HonestStatusTests
{
    public static TheoryData<string> Solvers => ["default", "lbfgs in a box", "bfgs"];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_gradient_that_has_only_fallen_from_a_huge_one_does_not_end_the_run(string solver)
    {
        var growth = new SumOfSquares(b => Enumerable.Range(0, 4).Select(i => (b[0] * Complex.Exp(50 * i * b[1])) - (1000 << i)));
        AssertArrives([1000, Math.Log(2) / 50], Minimize(solver, growth.Evaluate, [1, 1]));
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_failed_search_rescales_the_variables(string solver)
    {
        // Each pressure is seen twice, as far above the curve as below it, so the minimum is the curve's own and is not 0.
        var adsorption = new SumOfSquares(b =>
            from pressure in Enumerable.Range(1, 8).Select(i => 100.0 * i)
            from error in (double[])[-0.1, 0.1]
            select (b[0] * (1 - Complex.Exp(-b[1] * pressure))) - (240 * (1 - Math.Exp(-5.5e-4 * pressure))) + error);
        AssertArrives([240, 5.5e-4], Minimize(solver, adsorption.Evaluate, [250, 5e-4]));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(300)]
    public void Variables_of_wildly_different_sizes_arrive(int dimension)
    {
        double[] sizes = [.. Enumerable.Range(0, dimension).Select(j => Math.Pow(10, 6 * Math.Sin(j * j)))];
        double Ring(ReadOnlySpan<double> x, Span<double> gradient)
        {
            double value = 1;
            gradient.Clear();
            for (int j = 0; j < dimension; j++)
            {
                int next = (j + 1) % dimension;
                double residual = (x[j] / sizes[j]) - (0.5 * x[next] / sizes[next]) - 0.5;
                value += residual * residual;
                gradient[j] += 2 * residual / sizes[j];
                gradient[next] -= residual / sizes[next];
            }

            return value;
        }

        AssertArrives(sizes, DefaultSolver.Minimize<double>(Ring, [.. sizes.Select((size, j) => size * Math.Cos(j))]), 1e-3);
    }

    [Theory]
    [InlineData(1e-14, 0, 100)]
    [InlineData(1e-200, 0, 10)]
    [InlineData(1e200, 0, 1)]
    [InlineData(1, 1e15, 1)]
    [InlineData(1e-14, 1, 1)]
    public void Units_a_constant_and_a_far_start_together_do_not_change_the_answer(double factor, double constant, double reach) =>
        AssertArrives([1, 1], DefaultSolver.Minimize(Transformed(Rosenbrock, factor, constant), [-1.2 * reach, reach]));

    [Theory]
    [InlineData(1)]
    [InlineData(1e-12)]
    [InlineData(1e12)]
    public void A_start_at_an_earlier_result_converges_at_once(double factor)
    {
        var function = Transformed(Bowl, factor, 0);
        var random = new Random(1);
        for (int i = 0; i < 200; i++)
        {
            var first = DefaultSolver.Minimize(function, [(6 * random.NextDouble()) - 3, (6 * random.NextDouble()) - 3]);
            var again = DefaultSolver.Minimize(function, first.Point);
            Assert.True(first.Converged && again.Converged && again.Passes <= 30, $"{first}, then {again}");
            double[] gradient = new double[2];
            Bowl(again.Point, gradient);
            Assert.All(gradient, slope => Assert.InRange(slope, -1e-5, 1e-5));
        }
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(0, 4)]
    public void An_infinite_slope_can_rest_against_a_bound(double x, double y)
    {
        var function = Plane((x, y) => (Math.Sqrt(x) + Math.Pow(y - 3, 2), 0.5 / Math.Sqrt(x), 2 * (y - 3)));
        var result = LbfgsSolver.Minimize(function, [x, y + 0.5], new() { Bounds = new Bounds(0, 5) });
        Assert.Equal((SolverStatus.Converged, 0), (result.Status, result.Point[0]));
        Assert.Equal(3, result.Point[1], 1e-8);
    }

    [Fact]
    public void An_objective_that_falls_without_bound_diverges()
    {
        ValueAndGradient<double>[] functions =
        [
            Scalar(x => -x * x, x => -2 * x),
            Scalar(x => 1e-12 * x, _ => 1e-12),
            Scalar(x => -Math.Exp(x), x => -Math.Exp(x)),
            Scalar(x => -Math.Log(x), x => -1 / x),
        ];
        Assert.All(functions, function => Assert.Equal(SolverStatus.Diverged, DefaultSolver.Minimize(function, [1.0]).Status));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_saddle_is_left(double constant)
    {
        var saddle = Plane((x, y) => (constant + (x * x) - (y * y) + Math.Pow(y, 4), 2 * x, (4 * y * y * y) - (2 * y)));
        var result = DefaultSolver.Minimize(saddle, [1.3, 0]);
        Assert.True(result.Converged);
        Assert.Equal(constant - 0.25, result.Value, 1e-12);
    }

    [Fact]
    public void A_plateau_is_crossed()
    {
        var well = Scalar(x => 1 - Math.Exp(-(x - 1) * (x - 1)), x => 2 * (x - 1) * Math.Exp(-(x - 1) * (x - 1)));
        AssertArrives([1], DefaultSolver.Minimize(well, [8.0]));
    }

    [Fact]
    public void An_entry_of_the_gradient_that_is_left_out_is_named()
    {
        var none = DefaultSolver.Minimize((x, _) => (x[0] - 3) * (x[0] - 3), [0.0]);
        var one = DefaultSolver.Minimize(
            (x, gradient) =>
            {
                gradient[0] = 2 * (x[0] - 3);
                return Math.Pow(x[0] - 3, 2) + Math.Pow(x[2] - 1, 2);
            },
            new double[4]);
        Assert.Equal((SolverStatus.Stalled, SolverStatus.Stalled), (none.Status, one.Status));
        Assert.Contains("gradient[0]", none.Message);
        Assert.Contains("gradient[2]", one.Message);
    }

    [Fact]
    public void An_entry_may_be_left_out_if_the_value_does_not_depend_on_it() =>
        AssertArrives([3, 7], DefaultSolver.Minimize(Scalar(x => (x - 3) * (x - 3), x => 2 * (x - 3)), [0.0, 7]));

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void Float_converges_and_does_so_again_at_once(float constant)
    {
        float Function(ReadOnlySpan<float> x, Span<float> gradient)
        {
            float valley = x[1] - (x[0] * x[0]), offset = 1 - x[0];
            gradient[0] = (-400 * valley * x[0]) - (2 * offset);
            gradient[1] = 200 * valley;
            return (100 * valley * valley) + (offset * offset) + constant;
        }

        var first = DefaultSolver.Minimize<float>(Function, [-1.2f, 1]);
        var again = DefaultSolver.Minimize<float>(Function, first.Point);
        Assert.True(first.Converged && again.Converged && again.Passes <= 30, $"{first}, then {again}");
        Assert.All(again.Point, x => Assert.Equal(1, x, 1e-3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-9)]
    public void A_stochastic_solver_arrives_on_a_written_sum_and_stays(double unit)
    {
        var sum = new Line(unit);
        var first = SagaSolver.Minimize(sum, new double[2]);
        var again = SagaSolver.Minimize(sum, first.Point);
        AssertArrives([1, 2 / unit], first);
        Assert.True(again.Converged && again.Passes <= 30, again.ToString());
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(100, 0)]
    [InlineData(100, 1)]
    public void An_easy_problem_takes_few_evaluations(int dimension, double constant)
    {
        double[] start = [.. Enumerable.Range(0, dimension).Select(j => j % 2 == 0 ? -1.2 : 1)];
        var result = DefaultSolver.Minimize(Transformed(Rosenbrock, 1, constant), start);
        Assert.True(result.Converged && result.Passes <= 60, result.ToString());
    }

    [Fact]
    public void Confirming_a_result_needs_no_memory_beyond_the_stack()
    {
        var workspace = new Workspace();
        Assert.True(PlaneSolver.Minimize<double>(Bowl, [0, 0], new() { Workspace = workspace }).Converged);
        Assert.Equal(0, workspace.Bytes);
    }

    [Fact]
    public void A_budget_of_no_iterations_leaves_the_start_where_it_is()
    {
        var result = DefaultSolver.Minimize(Transformed(Rosenbrock, 1e-14, 0), [-1.2, 1], new() { MaxIterations = 0 });
        Assert.Equal([-1.2, 1], result.Point);
    }

    [Fact]
    public void A_loop_that_runs_only_the_first_hook_still_converges()
    {
        var objective = new FunctionObjective<double>(Scalar(Math.Cosh, Math.Sinh), 1);
        var state = new SolverState<double>(1, [1], new SolverOptions { MaxIterations = 20 });
        var test = default(ToleranceTest<double>);
        test.Initialize(ref state, ref objective);
        do
        {
            state.Evaluate(ref objective);
            state.Accept();
            test.Test(ref state);
            state.BeginStep();
            state.Point[0] -= Math.Tanh(state.Point[0]);
        }
        while (!state.ShouldStop());

        Assert.Equal(SolverStatus.Converged, state.Status);
        state.Dispose();
    }

    private static SolverResult<double> Minimize(string solver, ValueAndGradient<double> function, double[] start) => solver switch
    {
        "default" => DefaultSolver.Minimize(function, start),
        "bfgs" => BfgsSolver.Minimize(function, start),
        _ => LbfgsSolver.Minimize(function, start, new() { Bounds = new Bounds(-1e6, 1e6) }),
    };

    private static void AssertArrives(double[] expected, SolverResult<double> result, double tolerance = 1e-5)
    {
        Assert.True(result.Converged, result.ToString());
        Assert.All(expected.Zip(result.Point), pair => Assert.Equal(1, pair.Second / pair.First, tolerance));
    }

    private static double Bowl(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double x = point[0], y = point[1];
        gradient[0] = Math.Exp(x) - 3 - (2 * (y - x));
        gradient[1] = (2 * (y - x)) + (4 * y * y * y);
        return Math.Exp(x) - (3 * x) + Math.Pow(y - x, 2) + Math.Pow(y, 4);
    }

    private static ValueAndGradient<double> Plane(Func<double, double, (double, double, double)> function) => (x, gradient) =>
    {
        (double value, gradient[0], gradient[1]) = function(x[0], x[1]);
        return value;
    };

    private static ValueAndGradient<double> Transformed(
        ValueAndGradient<double> function, double factor, double constant) => (x, gradient) =>
    {
        double value = function(x, gradient);
        foreach (ref double slope in gradient)
            slope *= factor;

        return (factor * value) + constant;
    };

    /// <summary>A line through pairs of points as far above 1 + 2t as below it, with t given in some unit.</summary>
    private sealed class Line(double unit) : IFiniteSum<double>, IRowSmoothness<double>
    {
        public int Rows => 100;

        public int Dimension => 2;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => Evaluate(point, default, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient)
        {
            double value = 0;
            gradient.Clear();
            for (int k = 0; k < (batch.IsWhole ? Rows : batch.Rows.Length); k++)
            {
                int row = batch.IsWhole ? k : batch.Rows[k];
                double weight = batch.IsWhole ? 1.0 / Rows : batch.Weights[k], time = Math.Sin(row / 2);
                double residual = point[0] + (point[1] * unit * time) - (1 + (2 * time)) + (row % 2 == 0 ? 0.1 : -0.1);
                value += weight * residual * residual;
                gradient[0] += 2 * weight * residual;
                gradient[1] += 2 * weight * residual * unit * time;
            }

            return value;
        }

        public void RowSmoothness(Span<double> constants) => constants.Fill(2 * (1 + (unit * unit)));
    }
}
