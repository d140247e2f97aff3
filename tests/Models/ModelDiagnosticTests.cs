using Microsoft.CodeAnalysis;

namespace Composable.Tests.Models;

/// <summary>What the compiler says about a model that it refuses, or that it leaves out of vector lanes.</summary>
public class ModelDiagnosticTests
{
    [Theory]
    [InlineData("return Math.BitIncrement(x[0]);", "Math.BitIncrement(x[0])", "no derivative rule")]
    [InlineData("return Math.Round(x[0], 2);", "Math.Round(x[0], 2)", "Math.Round(double, int)' has no derivative rule")]
    [InlineData("y[row] = x[0]; return y[row];", "y[row]", "own locals")]
    [InlineData("_last = x[0]; return _last;", "_last", "own locals")]
    [InlineData("Stack<double> all = []; all.Push(x[0]); return all.Pop();", "all.Push(x[0])", "no derivative rule")]
    [InlineData("return link(x[0]);", "link(x[0])", "Call a method by name")]
    [InlineData("var pair = new KeyValuePair<int, double>(row, x[0]); return pair.Value;", "new KeyValuePair<int, double>(row, x[0])", "your own structs")]
    [InlineData("var (a, f) = (x[0], link); return Roots.Find(f, 0, 1) * Roots.Find(v => f(v) - a, 0, 1);", "f(v)", "Call a method by name")]
    [InlineData("return double.Parse($\"{x[0]}\");", "$\"{x[0]}\"", "Rewrite it")]
    [InlineData("double[] p = x.ToArray(); Array.Sort(p); return p[0];", "Array.Sort(p)", "no derivative rule")]
    [InlineData("return x.ToArray().Order().First();", "x.ToArray().Order()", "Write it as a loop")]
    [InlineData("try { return x[0]; } finally { }", "try { return x[0]; } finally { }", "try, using")]
    [InlineData("var a = new Point(x[0]); return a.GetHashCode();", "a.GetHashCode()", "no derivative rule")]
    public void What_has_no_derivative_is_marked_with_what_to_write(string statements, string place, string advice)
    {
        var compiler = Compile(statements);
        var finding = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP013", place), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains(advice, Compiler.Message(finding));

        // The call of Fit must bring no second error.
        Assert.DoesNotContain(compiler.Complaints, complaint => complaint.Severity == DiagnosticSeverity.Error);
    }

    [Theory]
    [InlineData("double sum = 0; for (int k = 0; k < y.Length; k++) sum += x[row + k]; return sum;", "x[row + k]", "picks the variables")]
    [InlineData("var some = new double[row + 1]; some[0] = x[0]; return some[0];", "new double[row + 1]", "length of this scratch")]
    [InlineData("_last = row; return x[0] * _last;", "_last = row", "one thread")]
    public void A_hint_names_what_kept_the_rows_out_of_lanes(string statements, string place, string reason)
    {
        var compiler = Compile(statements);
        var finding = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP015", DiagnosticSeverity.Info, place), (finding.Id, finding.Severity, Compiler.Underlined(finding)));
        Assert.Contains(reason, Compiler.Message(finding));
        Assert.Single(compiler.Generated);
    }

    [Theory]
    [InlineData("[FiniteSum] partial struct M { int Dimension => 1; double Term(ReadOnlySpan<double> x, int row) => x[0]; }", "'int Rows'")]
    [InlineData("[Objective] partial struct M { double Value(ReadOnlySpan<double> x) => x[0]; }", "'int Dimension'")]
    [InlineData("[LeastSquares] partial struct M { double Residual(double[] x, int row) => x[0]; }", "Residual(ReadOnlySpan<double> x, int row)")]
    [InlineData(
        "[FiniteSum] partial struct M { int Rows => 1; int Dimension => 1; double Term(ReadOnlySpan<double> x, int row) => 0; double Penalty() => 0; }",
        "Penalty(ReadOnlySpan<double> x)")]
    [InlineData(
        "[LeastSquares] partial struct M { int Rows => 1; int Dimension => 1; void Residuals(ReadOnlySpan<double> x, int row, Span<double> r) { } }",
        "'int ResidualsPerRow'")]
    [InlineData("[LeastSquares] partial struct M { void Residuals(double[] x, int row, double[] r) { } }", "int row, Span<double> r)")]
    [InlineData(
        "[LeastSquares(Loss = \"Huber\")] partial struct M { int Rows => 1; int Dimension => 1; double Residual(ReadOnlySpan<double> x, int i) => 0; }",
        "double Huber(double s)")]
    public void A_missing_member_is_named(string source, string member)
    {
        var finding = Assert.Single(new Compiler(Compiler.Usings + source).Findings);
        Assert.Equal("CMP012", finding.Id);
        Assert.Contains(member, Compiler.Message(finding));
    }

    private static Compiler Compile(string statements) => new(CompiledModel.Usings, $$"""
        record struct Point(double X);

        [FiniteSum] partial struct Model(double[] y, Func<double, double> link)
        {
            private double _last;
            public int Rows => y.Length;
            public int Dimension => 2;
            public double Term(ReadOnlySpan<double> x, int row) { {{statements}} }
            public double Fitted() => this.Fit([0.0, 0.0]).Value;
        }
        """);
}
