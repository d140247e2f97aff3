using Composable.Tests.Models;

namespace Composable.Tests.Algebra;

/// <summary>The derivatives of formulas that call <see cref="MatrixMath"/>. <c>Matrices.txt</c> has a term for each way to call it.</summary>
public partial class MatrixRuleTests
{
    private static readonly Dictionary<string, string> Terms = CompiledModel.Source("Matrices.txt").Split("## ").Skip(1)
        .Select(section => section.Split('\n', 2)).ToDictionary(parts => parts[0].Trim(), parts => parts[1]);

    private static readonly Lazy<Dictionary<string, CompiledModel>> Compiled =
        new(() => CompiledModel.Compile(Terms.Select(term => CompiledModel.WithTerm(term.Key, term.Value))));

    public static TheoryData<string> Names => [.. Terms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_term_matches_its_csharp_and_the_finite_differences(string name)
    {
        foreach (int rows in (int[])[1, 7, 16, 41])
            new ModelCheck(Compiled.Value[name].Sample(rows), seed: rows).AssertAll();
    }

    [Fact]
    public void Only_sizes_that_differ_by_row_keep_the_rows_out_of_lanes() =>
        Assert.Equal(["SizesThatDifferByRow"], Compiled.Value.Where(model => !model.Value.HasLanes).Select(model => model.Key));

    [Theory]
    [InlineData(3, 1)]
    [InlineData(3, 9)]
    [InlineData(13, 6)]
    public void Jacobians_and_their_products_match_the_finite_differences(int size, int rows) => new ModelCheck(new Response(size, rows), seed: rows).AssertAll();

    [Fact]
    public void A_function_of_scalars_is_differentiated_forwards() => new ModelCheck(default(Pair), seed: 1).AssertDerivativesOf(x => Pair.Value(x[0], x[1]));

    [Fact]
    public void A_tie_between_results_is_settled_by_their_derivatives()
    {
        double[] gradient = new double[1], product = new double[1];
        default(Hidden).Evaluate([0.0], gradient);
        default(Hidden).MultiplyHessian([0.0], default, [1.0], product);
        Assert.Equal(0, gradient[0]);
        Assert.Equal(0.5, product[0], 1e-14);
    }

    [Fact]
    public void A_wrong_length_throws_as_in_the_csharp()
    {
        var model = new Misfit(3);
        var written = Assert.Throws<ArgumentException>(() => model.Value([1, 2]));
        Assert.Equal(written.Message, Assert.Throws<ArgumentException>(() => model.Evaluate([1.0, 2], new double[2])).Message);
    }

    [LeastSquares]
    private readonly partial struct Response(int n, int rows)
    {
        public int Rows => rows;

        public int Dimension => 4;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            double[] a = new double[n * n], square = new double[n * n], b = new double[n];
            for (int k = 0; k < a.Length; k++)
                a[k] = (x[k % 4] * Math.Sin(k + row) / n) + (k % (n + 1) == 0 ? 2 : 0);

            b.AsSpan().Fill(x[0] + row);
            MatrixMath.Multiply(a, a, square, n, n, n);
            MatrixMath.Cholesky(square, n);
            MatrixMath.SolveCholesky(square, b);
            MatrixMath.Solve(a, b);
            return b.Sum() - row;
        }
    }

    [Objective]
    private readonly partial struct Pair
    {
        public static double Value(double u, double v)
        {
            Span<double> a = [3 + u, v, u * v, 4 - v], square = stackalloc double[4], b = [Math.Exp(u), v];
            MatrixMath.Solve(a, b);
            MatrixMath.Multiply(a, a, square, 2, 2, 2);
            MatrixMath.Cholesky(square, 2);
            MatrixMath.SolveCholesky(square, b);
            return (100 * (b[0] + b[1])) + square[2] + square[3];
        }
    }

    /// <summary>|√(4 − x²) − 2|, whose two sides at 0 part only in their second derivatives.</summary>
    [Objective]
    private readonly partial struct Hidden
    {
        public static int Dimension => 1;

        public static double Value(ReadOnlySpan<double> x)
        {
            Span<double> a = [1, 0, x[0], 4];
            MatrixMath.Cholesky(a, 2);
            return Math.Abs(a[3] - 2);
        }
    }

    [Objective]
    private readonly partial struct Misfit(int n)
    {
        public static int Dimension => 2;

        public double Value(ReadOnlySpan<double> x)
        {
            double[] a = [x[0], 0, 0, x[1]];
            MatrixMath.Cholesky(a, n);
            return a[0];
        }
    }
}
