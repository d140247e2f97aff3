namespace Composable.Tests.Solving;

/// <summary>Equalities and inequalities, by <c>Fit</c> and by the augmented Lagrangian.</summary>
public partial class ConstrainedFitTests
{
    private enum Trouble
    {
        NoRoot,
        OppositeSides,
        ParallelLines,
        Unbounded,
        Repeated,
        HugeTerms,
        NotFinite,
    }

    public static TheoryData<int> Numbers => [.. HockSchittkowski.Problems.Keys];

    private static HockSchittkowski.Hs71 Hs71 => default;

    private static SolverOptions Box => new() { Bounds = new(1, 5) };

    [Theory]
    [MemberData(nameof(Numbers))]
    public void The_published_minimum_is_reached_with_either_solver(int number)
    {
        var problem = HockSchittkowski.Problems[number];
        var (model, options) = (new Rescaled(problem.Model), new SolverOptions { Bounds = problem.Bounds });
        SolverResult<double>[] results =
        [
            AugmentedLagrangian.Minimize(model, problem.Start, options),
            AugmentedLagrangian.Minimize(model, problem.Start, options, (f, x, o) => LbfgsSolver.Minimize(f, x, new(o))),
        ];

        Assert.All(results, result =>
        {
            Assert.True(result.Converged, result.ToString());
            Assert.Equal(problem.Minimum, result.Value, 1e-6 * Math.Max(1, 0.01 * problem.Minimum));
            Assert.InRange(result.Violation, 0, 1e-8);
        });
    }

    [Theory]
    [MemberData(nameof(Numbers))]
    public void Units_do_not_matter(int number)
    {
        var problem = HockSchittkowski.Problems[number];
        foreach (double unit in (double[])[1e-6, 1e6])
        {
            var result = AugmentedLagrangian.Minimize(new Rescaled(problem.Model, unit, 1e-6), problem.Start, new() { Bounds = problem.Bounds });
            Assert.True(result.Converged, result.ToString());
            Assert.Equal(problem.Minimum, result.Value / unit, 1e-6 * Math.Max(1, problem.Minimum));
        }
    }

    [Fact]
    public void The_result_belongs_to_its_point_and_has_the_published_multipliers()
    {
        var result = Hs71.Fit([1, 5, 5, 1], Box);
        double[] c = new double[2];
        ((IConstraintFunctions)Hs71).EvaluateConstraints(result.Point, c);

        Assert.Equal(HockSchittkowski.Hs71.Value(result.Point), result.Value, 1e-13);
        Assert.Equal(Math.Max(Math.Abs(c[0]), -c[1]), result.Violation);
        Assert.Equal(-0.16146857, result.Multipliers[0], 1e-6);
        Assert.Equal(0.55229366, result.Multipliers[1], 1e-6);
        Assert.Contains("violation", result.ToString());
    }

    [Fact]
    public void Float_reaches_its_own_tolerance()
    {
        var result = Hs71.Fit(new float[] { 1, 5, 5, 1 }, Box);
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(17.014017, result.Value, 2e-3);
        Assert.InRange(result.Violation, 0, 1e-4);
    }

    /// <summary>The nearest rising sequence is known from pooling adjacent violators, and a fixed total shifts it.</summary>
    [Fact]
    public void A_least_squares_model_with_constraints_in_loops_matches_pooling()
    {
        var result = new Rising([1, 3, 2, 0, 5, 4, 7], total: 29).Fit(new double[7]);
        double[] pooled = [1, 5 / 3.0, 5 / 3.0, 5 / 3.0, 4.5, 4.5, 7];

        Assert.True(result.Converged, result.ToString());
        Assert.All(pooled.Zip(result.Point), pair => Assert.Equal(pair.First + 1, pair.Second, 1e-6));
        Assert.Equal([false, true, true, false, true, false], result.Multipliers[1..].Select(one => one > 0));
    }

    [Theory]
    [InlineData((int)Trouble.NoRoot, 1)]
    [InlineData((int)Trouble.OppositeSides, 0.5)]
    [InlineData((int)Trouble.ParallelLines, 5e-5)]
    public void An_infeasible_problem_ends_soon_at_its_least_violation(int trouble, double least)
    {
        Assert.All(ByEachMethod(new Troubled((Trouble)trouble)), result =>
        {
            Assert.Equal(SolverStatus.Infeasible, result.Status);
            Assert.InRange(result.Violation, 0.999 * least, 1.5 * least);
            Assert.InRange(result.Passes, 1, 1000);
        });
    }

    [Fact]
    public void Bounds_can_make_a_problem_infeasible() =>
        Assert.Equal(SolverStatus.Infeasible, Hs71.Fit([1, 2, 2, 1], new() { Bounds = new(1, 2) }).Status);

    [Theory]
    [InlineData((int)Trouble.Unbounded, SolverStatus.Diverged, "without bound")]
    [InlineData((int)Trouble.Repeated, SolverStatus.Converged, "met")]
    [InlineData((int)Trouble.HugeTerms, SolverStatus.PrecisionLimit, "equality 0")]
    [InlineData((int)Trouble.NotFinite, SolverStatus.InvalidStart, "inequality 1")]
    public void The_status_names_the_trouble(int trouble, SolverStatus status, string words)
    {
        Assert.All(ByEachMethod(new Troubled((Trouble)trouble)), result =>
        {
            Assert.Equal(status, result.Status);
            Assert.Contains(words, result.Message);
        });
    }

    [Fact]
    public void All_rounds_share_one_budget()
    {
        SolverResult<double> Fit(SolverOptions options) => AugmentedLagrangian.Minimize(Hs71, [1.0, 5, 5, 1], options);
        Assert.True(Fit(Box with { MaxPasses = 60 }) is { Status: SolverStatus.PassLimit, Passes: >= 60 and < 70 });
        Assert.True(Fit(Box with { MaxIterations = 30 }) is { Status: SolverStatus.IterationLimit, Iterations: 30 });
        Assert.True(Fit(Box with { Observer = progress => progress.Iterations < 40 }) is { Status: SolverStatus.StoppedByObserver, Iterations: 40 });
        Assert.Equal(SolverStatus.TimeLimit, Fit(Box with { MaxTime = TimeSpan.Zero }).Status);
        Assert.Equal(SolverStatus.Cancelled, Fit(Box with { CancellationToken = new(canceled: true) }).Status);
    }

    [Fact]
    public void A_solver_alone_refuses_constraints()
    {
        var rising = new Rising([2, 1], total: 3);
        Assert.Contains("AugmentedLagrangian", Assert.Throws<NotSupportedException>(() => LbfgsSolver.Minimize(Hs71, [1.0, 5, 5, 1])).Message);
        Assert.Throws<NotSupportedException>(() => SvrgSolver.Minimize(rising, new double[2]));
        Assert.Throws<NotSupportedException>(() => SgdSolver.StartOnline(new double[2]).Step(rising));
    }

    [Fact]
    public void A_start_of_the_wrong_length_is_refused() => Assert.Throws<ArgumentException>("start", () => Hs71.Fit([1, 2]));

    [Theory]
    [InlineData("public int EqualityCount => 1;")]
    [InlineData("public void Inequalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = x[0];")]
    [InlineData("public int EqualityCount => 1; public void Equalities(double[] x, double[] c) => c[0] = x[0];")]
    public void Half_a_pair_is_a_compile_error(string members)
    {
        var compiler = new Compiler(Compiler.Usings
            + $"[Objective] partial struct M {{ public int Dimension => 1; public double Value(ReadOnlySpan<double> x) => x[0]; {members} }}");
        Assert.Contains("its constraints need both", Compiler.Message(Assert.Single(compiler.Findings)));
    }

    [Fact]
    public void A_function_of_scalars_keeps_such_names_for_itself()
    {
        var compiler = new Compiler(Compiler.Usings + "[Objective] partial struct M { public int EqualityCount => 1; public double Value(double x) => x; }");
        Assert.Empty(compiler.Findings);
        Assert.Empty(compiler.Complaints);
    }

    [Fact]
    public void Generated_gradients_of_constraints_match_differences()
    {
        IConstraintFunctions model = new Tangled([0.5, -1, 2]);
        double[] point = [0.3, -0.7, 1.1], weights = [0.4, -1.3, 2, 0.7], gradient = [1, 1, 1];
        model.AddConstraintGradients(point, weights, gradient);

        double Weighted(int variable, double move)
        {
            double[] values = new double[4];
            model.EvaluateConstraints([.. point.Select((x, j) => j == variable ? x + move : x)], values);
            return values.Zip(weights).Sum(pair => pair.First * pair.Second);
        }

        Assert.All(Enumerable.Range(0, 3), j => Assert.Equal(1 + ((Weighted(j, 1e-6) - Weighted(j, -1e-6)) / 2e-6), gradient[j], 1e-7));
    }

    private static SolverResult<double>[] ByEachMethod(Troubled model) =>
        [model.Fit([0.5, 0.3]), InteriorPoint.Minimize(model, [0.5, 0.3]), AugmentedLagrangian.Minimize(model, [0.5, 0.3])];

    [LeastSquares]
    private readonly partial struct Rising(double[] y, double total)
    {
        public const int EqualityCount = 1;

        public int Rows => y.Length;

        public int Dimension => y.Length;

        public int InequalityCount => y.Length - 1;

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c)
        {
            for (int i = 0; i < c.Length; i++)
                c[i] = x[i + 1] - x[i];
        }

        public double Residual(ReadOnlySpan<double> x, int row) => x[row] - y[row];

        public void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = -total;
            foreach (double entry in x)
                c[0] += entry;
        }
    }

    /// <summary>Its constraints read each other, go through a helper and a slice, and return early.</summary>
    [Objective]
    private readonly partial struct Tangled(double[] data)
    {
        public const int Dimension = 3, InequalityCount = 4;

        public static double Value(ReadOnlySpan<double> x) => x[0];

        public void Inequalities(ReadOnlySpan<double> point, Span<double> weights)
        {
            weights.Fill(point[^1]);
            Bend(point, weights[1..]);
            if (point[0] > 0)
                return;

            weights[0] = 0;
        }

        private void Bend(ReadOnlySpan<double> x, Span<double> c)
        {
            for (int i = 0; i < x.Length; i++)
                c[i] *= Math.Max(Math.Sin(data[i] * x[i]), i == 0 ? -1 : c[i - 1]) + Math.Abs(x[i]);
        }
    }

    [Objective]
    private readonly partial struct Troubled(Trouble trouble)
    {
        public const int Dimension = 2, EqualityCount = 2, InequalityCount = 2;

        public double Value(ReadOnlySpan<double> x) => trouble == Trouble.Unbounded ? x[0] + x[1] : (x[0] * x[0]) + (x[1] * x[1]);

        public void Equalities(ReadOnlySpan<double> x, Span<double> c) => (c[0], c[1]) = trouble switch
        {
            Trouble.NoRoot => ((x[0] * x[0]) + (x[1] * x[1]) + 1, 0),
            Trouble.ParallelLines => (x[0] + x[1] - 1, x[0] + x[1] - 1.0001),
            Trouble.Unbounded => (x[0] - x[1], 0),
            Trouble.Repeated => (x[0] + x[1] - 1, (2 * x[0]) + (2 * x[1]) - 2),
            Trouble.HugeTerms => (x[0] + x[1] - 1e12 + 1e-5, 0),
            _ => (0.0, 0.0),
        };

        public void Inequalities(ReadOnlySpan<double> x, Span<double> c) => (c[0], c[1]) = trouble switch
        {
            Trouble.OppositeSides => (x[0] - 2, 1 - x[0]),
            Trouble.NotFinite => (0, Math.Log(-x[0])),
            _ => (0.0, 0.0),
        };
    }
}
