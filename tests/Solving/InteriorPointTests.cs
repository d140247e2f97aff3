namespace Composable.Tests.Solving;

/// <summary>The interior-point method, without the fallback that would hide its failures.</summary>
public partial class InteriorPointTests
{
    public static TheoryData<int> Numbers => [.. HockSchittkowski.Problems.Keys];

    /// <summary>The wrapper hides the sparse derivatives, so they are measured.</summary>
    [Theory]
    [MemberData(nameof(Numbers))]
    public void The_published_minimum_is_reached_in_any_units(int number)
    {
        var problem = HockSchittkowski.Problems[number];
        foreach (var (unit, constraintUnit) in new[] { (1, 1), (1e-6, 1e-6), (1e6, 1e-6), (1e-6, 1e3) })
        {
            var result = InteriorPoint.Minimize(new Rescaled(problem.Model, unit, constraintUnit), problem.Start, new() { Bounds = problem.Bounds });
            Assert.True(result.Converged, $"{unit}, {constraintUnit}: {result}");
            Assert.Equal(problem.Minimum, result.Value / unit, 1e-6 * Math.Max(1, Math.Abs(problem.Minimum)));
        }
    }

    /// <summary>The best can is as tall as it is wide. Its bounds at 0 are where a method can get stuck.</summary>
    [Fact]
    public void The_can_is_found_from_every_start_by_both_methods()
    {
        var can = default(Can);
        double[] sizes = [0.01, 0.3, 1, 5, 40, 1000];
        var options = new SolverOptions { Bounds = new(0, double.PositiveInfinity) };
        foreach (double[] start in sizes.SelectMany(radius => sizes.Select(height => new[] { radius, height })))
        {
            foreach (var result in new[] { InteriorPoint.Minimize(can, start, options), AugmentedLagrangian.Minimize(can, start, options) })
            {
                Assert.True(result.Converged, $"From {start[0]}, {start[1]}: {result}");
                Assert.Equal(Math.Cbrt(1000 / Math.Tau), result.Point[0], 1e-4);
            }
        }
    }

    /// <summary>The least effort that moves a mass by 1 in a time of 1 is ∫u² = 12, and 12·n²/(n² − 1) with n constant pushes.</summary>
    [Theory]
    [InlineData(20)]
    [InlineData(3000)]
    public void A_long_control_problem_takes_few_steps(int steps)
    {
        var model = new Transfer(steps, [1]);
        var result = InteriorPoint.Minimize(model, new double[model.Dimension]);
        double effort = 12.0 * steps * steps / ((steps * steps) - 1);

        Assert.True(result.Converged, result.ToString());
        Assert.Equal(effort, result.Value, 1e-7);
        Assert.Equal(2 * effort, result.Multipliers[^2], 1e-4);
        Assert.InRange(result.Iterations, 1, 5);
    }

    [Fact]
    public void Bounds_hold_at_every_evaluation_and_exactly_in_the_result()
    {
        var model = new Watched(new Simplex([0.9, -2, 0.5, 0.1, 3]));
        var result = InteriorPoint.Minimize(model, [-1, 7, 0, 0, 0], new() { Bounds = new([0, 0, 0, 0.2, 0], [1, 1, 1, 0.2, 0.3]) });

        Assert.True(result.Converged, result.ToString());
        Assert.All(model.Points, x => Assert.True(x.Min() >= 0 && x.Max() <= 1 && x[3] == 0.2 && x[4] <= 0.3));
        Assert.Equal((0, 0.2, 0.3), (result.Point[1], result.Point[3], result.Point[4]));
        Assert.Equal(0.45, result.Point[0], 1e-7);
    }

    /// <summary>Too many variables to measure a Hessian. The nearest point of a simplex is known from a common shift.</summary>
    [Fact]
    public void Without_second_derivatives_a_quasi_Newton_matrix_serves()
    {
        double[] target = [.. Enumerable.Range(0, 300).Select(static j => j < 4 ? 1 + (0.1 * j) : Math.Sin(j) / 2)];
        var result = InteriorPoint.Minimize(new Watched(new Simplex(target)), new double[300], new() { Bounds = new(0, 1) });

        Assert.True(result.Converged, result.ToString());
        Assert.All(target.Zip(result.Point), pair => Assert.Equal(Math.Max(0, pair.First - 0.9), pair.Second, 1e-5));
    }

    /// <summary>On the sphere each axis is stationary, and only the last is a minimum.</summary>
    [Theory]
    [InlineData(3, 0)]
    [InlineData(3, 1)]
    [InlineData(200, 197)]
    public void A_saddle_is_left(int dimension, int axis)
    {
        double[] start = new double[dimension];
        start[axis] = 1;
        var result = InteriorPoint.Minimize(new Rayleigh(dimension), start);

        Assert.True(result.Converged, result.ToString());
        Assert.Equal(1, result.Value, 1e-7);
    }

    /// <summary>Wächter and Biegler (2000): no method that only searches along Newton's steps gets out of here.</summary>
    [Fact]
    public void Restoration_frees_a_run_that_is_jammed_against_its_bounds()
    {
        var bounds = new Bounds([double.NegativeInfinity, 0, 0], [double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity]);
        var result = InteriorPoint.Minimize(default(Jam), [-2, 3, 1], new() { Bounds = bounds });

        Assert.True(result is { Converged: true, Restarts: > 0 }, result.ToString());
        Assert.Equal(1, result.Value, 1e-7);
    }

    [Theory]
    [InlineData(0, SolverStatus.Converged)]
    [InlineData(0.1, SolverStatus.Infeasible)]
    public void More_equalities_than_variables_are_met_if_they_agree(double disagreement, SolverStatus status)
    {
        var result = InteriorPoint.Minimize(new Overdetermined(disagreement), [3, -1]);
        Assert.Equal(status, result.Status);
        Assert.Equal(1, result.Point[0], disagreement + 1e-7);
        Assert.True(result.Converged || result.Message.Contains("equality"), result.Message);
    }

    [Theory]
    [InlineData(1, 0, SolverStatus.Converged)]
    [InlineData(1e5, 0, SolverStatus.Converged)]
    [InlineData(1, 0.05, SolverStatus.Infeasible)]
    public void A_transport_problem_needs_its_supply_to_match_its_demand(double amount, double surplus, SolverStatus status)
    {
        var result = InteriorPoint.Minimize(new Transport(12, amount, surplus), new double[144], new() { Bounds = new(0, double.PositiveInfinity) });
        Assert.True(result.Status == status && result.Iterations < 100, result.ToString());
        Assert.True(!result.Converged || Math.Abs((result.Value / amount) - 12) < 1e-6, result.ToString());
    }

    /// <summary>The origin meets the test for a minimum in the limit of an endless multiplier, though f falls along both axes.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_corner_without_multipliers_is_not_taken_for_a_minimum(double start)
    {
        var options = new SolverOptions { Bounds = new(0, double.PositiveInfinity) };
        var result = default(EitherOr).Fit([start, start], options);

        Assert.Contains("equality 0 vanishes", InteriorPoint.Minimize(default(EitherOr), [start, start], options).Message);
        Assert.True(result is { Converged: true, Iterations: < 200 }, result.ToString());
        Assert.Equal(1, result.Value, 1e-7);
    }

    [Fact]
    public void Limits_and_observers_hold()
    {
        static SolverResult<double> Fit(SolverOptions options) =>
            default(HockSchittkowski.Hs71).Fit([1, 5, 5, 1], options with { Bounds = new(1, 5) });

        Assert.True(Fit(new() { MaxPasses = 15 }) is { Status: SolverStatus.PassLimit, Passes: >= 15 and < 25 });
        Assert.True(Fit(new() { MaxIterations = 3 }) is { Status: SolverStatus.IterationLimit, Iterations: 3 });
        Assert.True(Fit(new() { Observer = progress => progress.Iterations < 2 }) is { Status: SolverStatus.StoppedByObserver, Iterations: 2 });
        Assert.Equal(SolverStatus.TimeLimit, Fit(new() { MaxTime = TimeSpan.Zero }).Status);
        Assert.Equal(SolverStatus.Cancelled, Fit(new() { CancellationToken = new(canceled: true) }).Status);
    }

    [Fact]
    public void A_refit_gives_the_cold_answer_in_fewer_steps_and_allocates_nothing()
    {
        double[] goal = [1];
        var model = new Transfer(50, goal);
        double[] limits = [.. Enumerable.Range(0, model.Dimension).Select(static j => j % 3 == 2 ? 4.6 : double.PositiveInfinity)];
        var options = new SolverOptions { Bounds = new([.. limits.Select(static limit => -limit)], limits), Workspace = new() };
        var result = model.Refit(model.Fit(new double[model.Dimension], options), options);

        goal[0] = 1.002;
        long before = GC.GetAllocatedBytesForCurrentThread();
        result = model.Refit(result, options);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        var cold = model.Fit(new double[model.Dimension], options with { Workspace = null });
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(cold.Value, result.Value, 1e-6);
        Assert.InRange(2 * result.Iterations, 1, cold.Iterations);
    }

    [Fact]
    public void A_refit_refuses_the_result_of_another_model()
    {
        var other = new Simplex([1, 2]).Fit([0, 0]) with { Multipliers = [1, 2] };
        Assert.Contains("2 multipliers", Assert.Throws<ArgumentException>(() => default(Can).Refit(other)).Message);
    }

    [Objective]
    private readonly partial struct Can
    {
        public const int Dimension = 2, EqualityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => Math.Tau * x[0] * (x[0] + x[1]);

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = (Math.PI * x[0] * x[0] * x[1]) - 1000;
    }

    /// <summary>Each step has a place, a speed and a push. The mass starts at rest at 0, and must rest at the goal.</summary>
    [Objective]
    private readonly partial struct Transfer(int steps, double[] goal)
    {
        public int Dimension => (3 * steps) + 2;

        public int EqualityCount => (2 * steps) + 4;

        public double Value(ReadOnlySpan<double> x)
        {
            double effort = 0;
            for (int k = 0; k < steps; k++)
                effort += x[(3 * k) + 2] * x[(3 * k) + 2];

            return effort / steps;
        }

        public void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            double h = 1.0 / steps;
            (c[0], c[1]) = (x[0], x[1]);
            for (int k = 0; k < steps; k++)
            {
                var now = x[(3 * k)..];
                c[(2 * k) + 2] = now[3] - now[0] - (h * (now[1] + (h * now[2] / 2)));
                c[(2 * k) + 3] = now[4] - now[1] - (h * now[2]);
            }

            (c[^2], c[^1]) = (x[^2] - goal[0], x[^1]);
        }
    }

    [Objective]
    private readonly partial struct Simplex(double[] target)
    {
        public const int EqualityCount = 1;

        public int Dimension => target.Length;

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = -1;
            foreach (double share in x)
                c[0] += share;
        }

        public double Value(ReadOnlySpan<double> x)
        {
            double sum = 0;
            for (int j = 0; j < x.Length; j++)
                sum += (x[j] - target[j]) * (x[j] - target[j]);

            return sum;
        }
    }

    [Objective]
    private readonly partial struct Rayleigh(int dimension)
    {
        public const int EqualityCount = 1;

        public int Dimension => dimension;

        public static double Value(ReadOnlySpan<double> x)
        {
            double sum = 0;
            for (int j = 0; j < x.Length; j++)
                sum += (x.Length - j) * x[j] * x[j];

            return sum;
        }

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = -1;
            foreach (double entry in x)
                c[0] += entry * entry;
        }
    }

    [Objective]
    private readonly partial struct Jam
    {
        public const int Dimension = 3, EqualityCount = 2;

        public static double Value(ReadOnlySpan<double> x) => x[0];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) => (c[0], c[1]) = ((x[0] * x[0]) - x[1] - 1, x[0] - x[2] - 0.5);
    }

    [Objective]
    private readonly partial struct Overdetermined(double disagreement)
    {
        public const int Dimension = 2, EqualityCount = 3;

        public static double Value(ReadOnlySpan<double> x) => x[0] - x[1];

        public void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            (c[0], c[1], c[2]) = (x[0] + x[1] - 3, x[1] - (2 * x[0]), (x[0] * x[1]) - 2 - disagreement);
    }

    /// <summary>Each source is next to one sink, at a cost of 1.</summary>
    [Objective]
    private readonly partial struct Transport(int places, double amount, double surplus)
    {
        public int Dimension => places * places;

        public int EqualityCount => 2 * places;

        public double Value(ReadOnlySpan<double> x)
        {
            double cost = 0;
            for (int k = 0; k < x.Length; k++)
                cost += (1 + Math.Abs((k / places) - (k % places))) * x[k];

            return cost;
        }

        public void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c.Fill(-amount);
            c[0] -= surplus;
            for (int k = 0; k < x.Length; k++)
            {
                c[k / places] += x[k];
                c[places + (k % places)] += x[k];
            }
        }
    }

    [Objective]
    private readonly partial struct EitherOr
    {
        public const int Dimension = 2, EqualityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => ((x[0] - 1) * (x[0] - 1)) + ((x[1] - 1) * (x[1] - 1));

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = x[0] * x[1];
    }

    /// <summary>Offers first derivatives alone, and keeps each point that it is asked about.</summary>
    private sealed class Watched(Simplex model) : IObjective<double>, IConstraintFunctions
    {
        private readonly IConstraintFunctions _constraints = model;

        public List<double[]> Points { get; } = [];

        public int Dimension => model.Dimension;

        public int EqualityCount => Simplex.EqualityCount;

        public int InequalityCount => 0;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => ((IObjective<double>)model).Evaluate(Keep(point), gradient);

        public void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values) => _constraints.EvaluateConstraints(Keep(point), values);

        public void AddConstraintGradients(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> gradient) =>
            _constraints.AddConstraintGradients(Keep(point), weights, gradient);

        private double[] Keep(ReadOnlySpan<double> point)
        {
            Points.Add(point.ToArray());
            return Points[^1];
        }
    }
}
