using Microsoft.CodeAnalysis;

namespace Composable.Tests.Formulas;

/// <summary>Long formulas give code in proportion to their source, or an error.</summary>
public class LengthTests
{
    [Fact]
    public void A_chain_of_thousands_of_statements_has_its_gradient()
    {
        const int Links = 2000;
        var compiler = new Compiler(Model(Repeat(Links, _ => "a = a * x[1] + 0.5;")) + """
            public static class Entry
            {
                public static double[] Run()
                {
                    double[] gradient = new double[2];
                    return [new Model([2, 2, 2, 2]).Evaluate([3, 0.999], gradient), .. gradient];
                }
            }
            """);

        // The chain is a geometric series.
        double q = 0.999, power = Math.Pow(q, Links), slope = Links * power / q, sum = (1 - power) / (1 - q);
        double[] expected = [(6 * power) + (0.5 * sum), 2 * power, (6 * slope) + (0.5 * (sum - slope) / (1 - q))];
        Assert.Equal(expected, compiler.Run<double[]>(), (a, b) => Math.Abs(a - b) <= 1e-11 * a);
    }

    [Fact]
    public async Task A_long_formula_stays_out_of_the_lanes()
    {
        var findings = await Compiler.Analyze(Compiler.Create(Model(Repeat(1600, _ => "a = a * x[1] + 0.5;"))));
        Assert.Contains("would not fit on the stack", Compiler.Message(Assert.Single(findings)));
    }

    [Theory]
    [InlineData("a = Math.Sqrt(Math.Abs(a * x[1] + #));", "")]
    [InlineData("if (a > #) a = Math.Log(a * x[1] + y[row + #]);", "")]
    [InlineData("for (int j# = 0; j# < y[row]; j#++) a = Math.Max(a * x[1], #);", "")]
    [InlineData("for (int j# = 0; j# < (y[row] > # ? 2 : 1); j#++) { a = Math.Sin(a + x[1]);", "}")]
    public void Twice_the_source_gives_about_twice_the_code(string opening, string closing)
    {
        Assert.InRange(Lines(20) / Lines(10), 1.5, 2.2);

        double Lines(int count)
        {
            string statements = Repeat(count, i => opening.Replace("#", $"{i}", StringComparison.Ordinal)) + Repeat(count, _ => closing);
            return Assert.Single(new Compiler(Model(statements)).Generated).AsSpan().Count('\n');
        }
    }

    [Fact]
    public void A_formula_beyond_the_limit_is_refused_on_its_attribute()
    {
        // The special cases of a logarithm to any base come to eleven operations.
        var compiler = new Compiler(Model(Repeat(5000, _ => "a = Math.Log(a, a);")));
        var error = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP016", "FiniteSum"), (error.Id, Compiler.Underlined(error)));
        Assert.Contains("the limit is 50,000", Compiler.Message(error));
        Assert.Empty(compiler.Generated);
    }

    [Fact]
    public void Derivatives_that_would_not_compile_are_refused_too()
    {
        // Each parameter has a derivative of its own for each statement.
        var names = Enumerable.Range(0, 64).Select(i => $"p{i}").ToList();
        string source = $"{Compiler.Usings}[Objective] partial struct Wide {{ public double Value(double {string.Join(", double ", names)}) "
            + $"{{ double a = {string.Join(" + ", names.Select(name => $"{name} * {name}"))}; {Repeat(1000, _ => "a = Math.Sin(a);")} return a; }} }}";
        var result = Compiler.NewDriver().RunGenerators(Compiler.Create(source)).GetRunResult();
        var error = Assert.Single(result.Diagnostics);
        Assert.Equal(("CMP016", DiagnosticSeverity.Error), (error.Id, error.Severity));
        Assert.StartsWith("'Wide' is too large", Compiler.Message(error));
    }

    [Theory]
    [InlineData(1, "AggressiveOptimization")]
    [InlineData(40, "NoOptimization")]
    public void A_careful_kernel_is_compiled_once_and_optimised_only_if_short(int count, string option)
    {
        string text = Assert.Single(new Compiler(Model(Repeat(count, i => $"a = Math.Sqrt(Math.Max(a * x[1], {i}));"))).Generated);
        Assert.Matches($@"\.{option}\)]\s+private void FormulaTermCarefulGradient", text);
    }

    private static string Repeat(int count, Func<int, string> text) => string.Join('\n', Enumerable.Range(0, count).Select(text));

    private static string Model(string statements) => $$"""
        {{Compiler.Usings}}
        [FiniteSum] partial struct Model(double[] y)
        {
            public int Rows => y.Length;
            public int Dimension => 2;
            public double Term(ReadOnlySpan<double> x, int row) { double a = x[0] * y[row]; {{statements}} return a; }
        }
        """;
}
