namespace Composable.Tests.Solving;

/// <summary>Roots of <c>[Equations]</c>.</summary>
public partial class EquationTests
{
    private enum Shape
    {
        Arctangent,
        DoubleRoot,
        AtZero,
        Logarithm,
        FlatStart,
        NoRoot,
        NearlyRoot,
        Asymptote,
        Pole,
        FarNoRoot,
    }

    /// <summary>With λ = 1 the middle of the solution is 2·log cosh(θ/4), where θ = √2·cosh(θ/4).</summary>
    [Fact]
    public void Bratus_equation_takes_a_few_steps()
    {
        double theta = 1;
        for (int round = 0; round < 100; round++)
            theta = Math.Sqrt(2) * Math.Cosh(theta / 4);

        var result = new Bratu(100_001, heat: 1, drift: 0).Solve(new double[100_001]);
        Assert.True(result is { Converged: true, Iterations: <= 6 }, result.ToString());
        Assert.Equal(2 * Math.Log(Math.Cosh(theta / 4)), result.Point[50_000], 1e-8);
    }

    [Fact]
    public void Beyond_its_fold_Bratus_equation_has_no_root() =>
        Assert.Equal(SolverStatus.Infeasible, new Bratu(30, heat: 4, drift: 0).Solve(new double[30]).Status);

    [Fact]
    public void A_Jacobian_that_is_not_symmetric_is_solved_too()
    {
        var model = new Bratu(2000, heat: 5, drift: 30);
        var result = model.Solve(new double[2000]);
        double[] residuals = new double[2000];
        model.Equalities(result.Point, residuals);

        Assert.True(result is { Converged: true, Iterations: <= 8 }, result.ToString());
        Assert.Equal(residuals.Max(Math.Abs), result.Violation);
        Assert.InRange(result.Violation, 0, 1e-15);
    }

    [Theory]
    [InlineData((int)Shape.Arctangent, 50, 2)]
    [InlineData((int)Shape.DoubleRoot, 5, 2)]
    [InlineData((int)Shape.AtZero, 1, 0)]
    [InlineData((int)Shape.Logarithm, 100, 1)]
    [InlineData((int)Shape.FlatStart, 0, 2)]
    public void A_root_is_found_whatever_the_scale(int shape, double start, double root)
    {
        foreach (double scale in (double[])[1, 1e-20, 1e20])
        {
            var result = new OneEquation((Shape)shape, scale).Solve([start]);
            Assert.True(result.Converged, $"{scale}: {result}");
            Assert.Equal(root, Math.Abs(result.Point[0]), 1e-7);
        }
    }

    [Theory]
    [InlineData((int)Shape.NoRoot, 3)]
    [InlineData((int)Shape.NoRoot, 0)]
    [InlineData((int)Shape.NearlyRoot, 3)]
    [InlineData((int)Shape.Asymptote, 0)]
    [InlineData((int)Shape.Pole, 2 + 1e-12)]
    [InlineData((int)Shape.Pole, 3)]
    [InlineData((int)Shape.FarNoRoot, 1e9 + 3)]
    public void What_is_no_root_is_not_converged(int shape, double start)
    {
        foreach (double scale in (double[])[1, 1e-20, 1e20])
        {
            var result = new OneEquation((Shape)shape, scale).Solve([start]);
            Assert.False(result.Converged, $"{scale}: {result}");
        }
    }

    [Fact]
    public void A_least_residual_above_0_names_its_equation()
    {
        var result = new OneEquation(Shape.NoRoot, 1).Solve([3]);
        Assert.Equal((SolverStatus.Infeasible, 1), (result.Status, Math.Round(result.Violation, 6)));
        Assert.Contains("equality 0", result.Message);
    }

    [Fact]
    public void A_large_variable_does_not_hide_the_error_of_a_small_one()
    {
        var result = default(Unequal).Solve([1e9, 30]);
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(1, result.Point[1], 1e-12);
    }

    [Fact]
    public void Bounds_choose_among_roots()
    {
        var result = new OneEquation(Shape.FlatStart, 1).Solve([1], new() { Bounds = new(-5, 0) });
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(-2, result.Point[0], 1e-10);
    }

    /// <summary>A Jacobian whose diagonal is 0 needs pivoting, and the root is known by construction.</summary>
    [Fact]
    public void Random_sparse_systems_are_solved()
    {
        var random = new Random(7);
        foreach (int size in (int[])[2, 7, 60, 400])
        {
            int[] strong = [.. Enumerable.Range(0, size)];
            random.Shuffle(strong);
            int[] weak = [.. strong.Select(_ => random.Next(size))];
            double[] root = [.. strong.Select(_ => random.NextDouble() - 0.5)];
            var result = new Scattered(strong, weak, root).Solve(new double[size]);

            Assert.True(result.Converged, result.ToString());
            Assert.All(root.Zip(result.Point), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        }
    }

    [Fact]
    public void A_line_of_roots_is_reported()
    {
        var result = default(Twice).Solve([3, 4]);
        Assert.True(result is { Converged: true, Cause: StopCause.Undetermined }, result.ToString());
        Assert.Equal(1, result.Point.Sum(), 1e-12);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        Assert.Throws<ArgumentException>("start", () => default(Twice).Solve([1]));
        var outside = new OneEquation(Shape.Logarithm, 1).Solve([-1]);
        Assert.Equal(SolverStatus.InvalidStart, outside.Status);
        Assert.Contains("equality 0", outside.Message);
        Assert.Equal(SolverStatus.IterationLimit, new OneEquation(Shape.DoubleRoot, 1).Solve([5], new() { MaxIterations = 2 }).Status);
    }

    [Theory]
    [InlineData("public int Dimension => 1;", "Equalities")]
    [InlineData("public void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = x[0];", "Dimension")]
    public void A_missing_member_is_a_compile_error(string members, string missing)
    {
        var compiler = new Compiler(Compiler.Usings + $"[Equations] partial struct M {{ {members} }}");
        Assert.Contains(missing, Compiler.Message(Assert.Single(compiler.Findings)));
    }

    /// <summary>u″ + drift·u′ + heat·eᵘ = 0, with u = 0 at both ends.</summary>
    [Equations]
    private readonly partial struct Bratu(int points, double heat, double drift)
    {
        public int Dimension => points;

        public void Equalities(ReadOnlySpan<double> u, Span<double> c)
        {
            double h = 1.0 / (points + 1);
            for (int i = 0; i < points; i++)
            {
                double left = i > 0 ? u[i - 1] : 0, right = i < points - 1 ? u[i + 1] : 0;
                c[i] = left - (2 * u[i]) + right + (drift * h * (right - left) / 2) + (heat * h * h * Math.Exp(u[i]));
            }
        }
    }

    [Equations]
    private readonly partial struct OneEquation(Shape shape, double scale)
    {
        public const int Dimension = 1;

        public void Equalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = scale * shape switch
        {
            Shape.Arctangent => Math.Atan(x[0] - 2),
            Shape.DoubleRoot => (x[0] - 2) * (x[0] - 2),
            Shape.AtZero => Math.Exp(x[0]) - 1,
            Shape.Logarithm => Math.Log(x[0]),
            Shape.FlatStart => (x[0] * x[0]) - 4,
            Shape.NoRoot => (x[0] * x[0]) + 1,
            Shape.NearlyRoot => ((x[0] - 2) * (x[0] - 2)) + 1e-12,
            Shape.FarNoRoot => ((x[0] - 1e9) * (x[0] - 1e9)) + 1,
            Shape.Asymptote => Math.Exp(-x[0]),
            _ => 1 / (x[0] - 2),
        };
    }

    [Equations]
    private readonly partial struct Scattered(int[] strong, int[] weak, double[] root)
    {
        public int Dimension => root.Length;

        public void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            for (int i = 0; i < c.Length; i++)
                c[i] = Math.Sinh(2 * (x[strong[i]] - root[strong[i]])) + Math.Sin(x[weak[i]]) - Math.Sin(root[weak[i]]);
        }
    }

    [Equations]
    private readonly partial struct Unequal
    {
        public const int Dimension = 2;

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) => (c[0], c[1]) = (x[0] - 1e9, (x[1] * x[1]) - 1);
    }

    [Equations]
    private readonly partial struct Twice
    {
        public const int Dimension = 2;

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) => (c[0], c[1]) = (x[0] + x[1] - 1, (3 * x[0]) + (3 * x[1]) - 3);
    }
}
