using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Composable.Tests.Statistics;

public partial class NamedParameterTests
{
    private const string Decay = """
        [LeastSquares] public readonly partial struct Decay(double[] t, double[] y)
        {
            public int Rows => t.Length;
            MEMBERS
        }
        """;

    [Fact]
    public void A_record_gets_the_kernels_that_a_span_does()
    {
        static string[] Kernels(string members) => [.. Regex
            .Matches(new Compiler(Compiler.Usings + "public record struct Rates(double A, double K);" + Decay.Replace("MEMBERS", members)).Generated.Single(), @"(?s)private void FormulaResidual.*?\n    }")
            .Select(match => string.Concat(match.Value.Where(letter => "+-*/(;[".Contains(letter)).Order()))];
        string[] ofSpan = Kernels("public int Dimension => 2; public double Residual(ReadOnlySpan<double> p, int row) => p[0] * Math.Exp(-p[1] * t[row]) - y[row];");
        Assert.NotEmpty(ofSpan);
        Assert.Equal(ofSpan, Kernels("public double Residual(Rates p, int row) => p.A * Math.Exp(-p.K * t[row]) - y[row];"));
    }

    [Fact]
    public void Fit_and_a_declared_solver_take_and_return_the_record()
    {
        var fit = Enzyme.Plain.Fit(new(Top: 100, Half: 1));
        Assert.Equal([fit.Parameters.Top, fit.Parameters.Half], fit.Point);
        Assert.Equal(Enzyme.Plain.Fit([100, 1]).Point, fit.Point);
        Near.Equal(212.68374, LbfgsSolver.Minimize(Enzyme.Plain, new Kinetics(100, 1)).Parameters.Top, 1e-6);
        Assert.Equal(0.05, Enzyme.Plain.Fit(fit.Parameters, new() { Bounds = Enzyme.Bounds(Half: 0.05) }).Parameters.Half);
        Assert.Equal(220, Enzyme.Plain.Fit(fit.Parameters, new() { Bounds = Enzyme.Bounds(ParameterBounds.AtLeast(220)) }).Parameters.Top);
    }

    [Fact]
    public void The_point_is_in_the_order_of_the_record_and_its_own_code_has_derivatives()
    {
        var model = new Bowl();
        Assert.True(Check.Gradient(model.Evaluate, [0.3, -1, 2]).Passed);
        Assert.Equal([1, 2, 3], model.Fit(default(Corner)).Point, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(["First", "class", "Third"], model.Summarize(model.Fit(default(Corner))).Coefficients.Select(each => each.Name));
    }

    [Fact]
    public void Equations_and_residuals_in_a_span_take_a_record_too()
    {
        var root = new Crossing().Solve(new Heading(1, 1));
        Assert.True(root.Converged);
        Assert.Equal(Math.Sqrt(0.8), root.Parameters.East, 1e-12);

        // The penalty moves only the first coordinate, to half the mean.
        var centre = new Centre([1, 3], [2, 6]).Fit(new Heading(0, 0)).Parameters;
        Assert.Equal([1, 4], [centre.East, centre.North], (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void Messages_use_the_names()
    {
        Assert.Contains("its Half is NaN", Assert.Throws<ArgumentException>(() => Enzyme.Plain.Fit(new Kinetics(1, double.NaN))).Message);
        Assert.Contains("bounds of Half leave no room", Assert.Throws<ArgumentException>(() => Enzyme.Bounds(Half: (1, 0))).Message);
        Assert.Contains("slopes disagree for North:", new Bisected().Fit(new Heading(0, 1)).Message);
    }

    [Theory]
    [InlineData("public record struct P(double A, int N);", "", "'N' is of the type int")]
    [InlineData("public struct P { public double A { get; } }", "", "the member 'A'")]
    [InlineData("public struct P { public double A { get; set => field = 2 * value; } }", "", "the member 'A'")]
    [InlineData("public record P(double A);", "", "'P' are a class. Declare them as 'record struct P'")]
    [InlineData("public class P { public double A; }", "", "'P' are a class")]
    [InlineData("public record struct P(double A); public record struct Q(double A);", "public double Penalty(Q q) => q.A;", "double Penalty(P p)")]
    public void A_type_that_cannot_hold_the_variables_is_refused_with_the_reason(string type, string more, string reason)
    {
        var compiler = new Compiler(Compiler.Usings + type + Decay.Replace("MEMBERS", "public double Residual(P p, int row) => p.A * t[row] - y[row];" + more));
        Assert.Contains(reason, Compiler.Message(Assert.Single(compiler.Findings)));
    }

    [Fact]
    public void An_objective_that_lacks_a_capability_is_still_told_which()
    {
        var compiler = new Compiler(Compiler.Usings + """
            static class Use { static object Run(IObjective<double> f) => Composable.Presets.LevenbergMarquardtSolver.Minimize(f, new double[1]); }
            """);
        Assert.Contains("IResiduals", Compiler.Message(compiler.Complaints.Single(one => one.Severity == DiagnosticSeverity.Error)));
    }

    /// <summary>Its first parameter's field is declared after the second's.</summary>
    private record struct Corner(double First, double @class)
    {
        public double Third;

        public double First { get; init; } = First;

        public readonly double Distance(Corner other) => Math.Pow(First - other.First, 2) + Math.Pow(@class - other.@class, 2) + Math.Pow(Third - other.Third, 2);
    }

    [Objective]
    private readonly partial struct Bowl
    {
        public static double Value(Corner p)
        {
            p.Third -= 1;
            var (first, _) = p;
            return (p with { First = first + 1 }).Distance(new(2, 2) { Third = 2 });
        }
    }

    [Equations]
    private readonly partial struct Crossing
    {
        public static void Equalities(in Heading p, Span<double> c)
        {
            c[0] = (p.East * p.East) + (p.North * p.North) - 1;
            c[1] = p.East - (2 * p.North);
        }
    }

    [LeastSquares]
    private readonly partial struct Centre(double[] east, double[] north)
    {
        public static int ResidualsPerRow => 2;

        public int Rows => east.Length;

        public static double Penalty(Heading p) => p.East * p.East / 2;

        public void Residuals(Heading p, int row, Span<double> r) => (r[0], r[1]) = (p.East - east[row], p.North - north[row]);
    }

    /// <summary>The rounding loses the slope of a parameter, while its value still has an effect.</summary>
    [Objective]
    private readonly partial struct Bisected
    {
        public static double Value(Heading p) => (p.East * p.East) + Math.Pow((Math.Round(p.North * 1e13) / 1e13) - 5, 2);
    }
}
