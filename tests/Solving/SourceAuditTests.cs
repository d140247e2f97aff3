namespace Composable.Tests.Solving;

/// <summary>Generated code is held against the methods that it came from.</summary>
public partial class SourceAuditTests
{
    /// <summary>A number of the source, and what a planted fault makes of it in the generated code.</summary>
    private const string Right = "1.375", Wrong = "1.376";

    private const string Entry = """
        public static class Entry
        {
            public static string[] Run()
            {
                var model = new Model();
                var result = model.Fit([0.0]);
                return [result.Status.ToString(), result.Message, Check.Source(model, [0.5]).Message];
            }
        }
        """;

    [Theory]
    [InlineData("[LeastSquares]", "int Rows => 20; public double Residual(ReadOnlySpan<double> x, int row) => x[0] - (row == 7 ? 1.375 : 3);", "in row 7")]
    [InlineData("[FiniteSum]", "int Rows => 50_000; public double Term(ReadOnlySpan<double> x, int row) => Math.Cosh(x[0] - row % 3 * 1.375);", "in row \\d+")]
    [InlineData("[Objective]", "double Value(ReadOnlySpan<double> x) => Math.Exp(x[0]) - 1.375 * x[0];", "for the whole objective")]
    [InlineData(
        "[Objective]",
        "double Value(ReadOnlySpan<double> x) => Math.Exp(x[0]) - 1.375 * x[0]; public int InequalityCount => 1; "
            + "public void Inequalities(ReadOnlySpan<double> x, Span<double> c) => c[0] = x[0] - 1;",
        "for the whole objective")]
    public void A_planted_fault_is_never_converged(string attribute, string members, string place)
    {
        string model = $"public readonly partial struct Model {{ public int Dimension => 1; public {members} }}\n{Entry}";
        var honest = new Compiler(Compiler.Usings + attribute + model);
        string[] faulty = [.. honest.Generated.Select(code => code.Replace(Right, Wrong, StringComparison.Ordinal))];
        Assert.NotEqual(honest.Generated, faulty);

        // Without its attribute the model keeps the code that it is given.
        var planted = Compiler.Create(Compiler.Usings + model)
            .AddSyntaxTrees(faulty.Select(code => Microsoft.CodeAnalysis.CSharp.CSharpSyntaxTree.ParseText(code, Compiler.ParseOptions)));
        string[] before = honest.Run<string[]>(), after = new Compiler(planted).Run<string[]>();

        Assert.Equal(("Converged", "Stalled"), (before[0], after[0]));
        Assert.StartsWith("Passed", before[2]);
        string complaint = $"The generated code gives [-.E\\d]+ {place}, but the model's own method gives [-.E\\d]+\\. .*fault in Composable";
        Assert.Matches(complaint, after[1]);
        Assert.Matches("^Failed: " + complaint, after[2]);
    }

    [Fact]
    public void A_method_that_draws_random_numbers_is_blamed_itself()
    {
        var model = new Jittered(new Random(1));
        var result = model.Fit([0.0]);
        Assert.Equal(SolverStatus.Stalled, result.Status);
        Assert.Contains("disagrees with itself", result.Message);
        Assert.Contains("disagrees with itself", Check.Source(model, [0.5]).Message);
    }

    [Fact]
    public void Rounding_that_cancellation_has_magnified_is_no_fault()
    {
        double[] times = [.. Enumerable.Range(0, 200).Select(i => 0.05 * i)];
        var model = new Growth(times, [.. times.Select(t => 1e6 * Math.Exp(0.7 * t))]);
        var result = model.Fit([9e5, 0.6]);
        Assert.True(result.Converged, result.ToString());
        Assert.True(Check.Source(model, result.Point).Passed);
    }

    [LeastSquares]
    private readonly partial struct Jittered(Random random)
    {
        public int Rows => 10;

        public int Dimension => 1;

        public double Residual(ReadOnlySpan<double> x, int row) => x[0] - row - (1e-3 * random.NextDouble());
    }

    [LeastSquares]
    private readonly partial struct Growth(double[] times, double[] levels)
    {
        public int Rows => times.Length;

        public int Dimension => 2;

        public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * Math.Exp(x[1] * times[row])) - levels[row];
    }
}
