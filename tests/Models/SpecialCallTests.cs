using Microsoft.CodeAnalysis;

namespace Composable.Tests.Models;

/// <summary>Calls of special functions in a model, ours and Math.NET's.</summary>
public class SpecialCallTests
{
    private const string Usings = "global using MathNet.Numerics; global using MathNet.Numerics.Distributions; global using static Composable.StableMath;";

    /// <summary>Each has a = 1 ± ½ and p = ½ ± ¼, which depend on the variables, and the shape s, which does not.</summary>
    private static readonly string[] Sums =
    [
        "LogGamma(20 * a) + Digamma(-p) + LogBeta(a, 30 * p) + LogBesselI0(20 * a) + Erf(a) + Erfc(p)",
        "NormalCdf(a) + LogNormalCdf(9 - 10 * a) + NormalQuantile(p)",
        "RegularizedGamma(s, a) + RegularizedUpperGamma(x: p, a: 2) + RegularizedBeta(s, 3, p) + Math.Floor(RegularizedBeta(2, s, p) * 1e-3)",
        "SpecialFunctions.GammaLn(a) + 2 * SpecialFunctions.DiGamma(a) + 3 * SpecialFunctions.BetaLn(a, p) + SpecialFunctions.Beta(p, s) "
            + "+ SpecialFunctions.Logit(p) "
            + "+ SpecialFunctions.Erf(p) + SpecialFunctions.Erfc(a) + SpecialFunctions.Logistic(a) + SpecialFunctions.Log1p(a) + SpecialFunctions.Expm1(p)",
        "SpecialFunctions.GammaLowerRegularized(s, a) + SpecialFunctions.GammaUpperRegularized(s, p) + SpecialFunctions.BetaRegularized(s, 3, p)",
        "Normal.CDF(p, a, s) + Normal.InvCDF(s, a, p) + Normal.PDF(0, a, p) + Normal.PDFLn(x: a, mean: s, stddev: p) "
            + "+ a * SpecialFunctions.GammaLn(s + (p > 0.5 ? x.Length : pick[row]))",
    ];

    [Fact]
    public void Every_kernel_matches_the_functions_as_CSharp_runs_them()
    {
        string[] sources = [.. Sums.Select((sum, index) => CompiledModel.WithTerm($"Sum{index}", $"""
            double a = 1 + 0.5 * Math.Sin(x[0] + y[row]), p = 0.5 + 0.25 * Math.Cos(x[1] * y[row]), s = 2 + Math.Sin(y[row]);
            return {sum};
            """))];
        var compiler = Compile(CompiledModel.Source("Draw.cs"), sources);
        Assert.Empty(compiler.Findings);

        var types = System.Reflection.Assembly.Load(compiler.Emit()).GetTypes().Where(type => type.GetMethod("Sample") is not null).ToList();
        Assert.Equal(Sums.Length, types.Count);
        Assert.All(types, type => new ModelCheck(new CompiledModel(type, HasLanes: true).Sample(19), seed: 1).AssertAll());
    }

    [Fact]
    public void A_call_of_MathNet_keeps_its_domain_and_on_data_alone_is_its_own()
    {
        var compiler = Compile("""
            [Objective] partial struct Gamma { public static double Value(double x) => SpecialFunctions.GammaLn(x); }
            [Objective] partial struct Spread { public static double Value(double x) => Normal.CDF(0, x, 1); }
            [Objective] partial struct Data(double y) { public double Value(double x) => x * SpecialFunctions.DiGamma(y); }
            public static class Entry
            {
                static double At(IObjective<double> f, double x) => f.Evaluate([x], new double[1]);
                public static double[] Run() => [At(new Gamma(), -0.5), At(new Gamma(), -1.5), At(new Spread(), -1), At(new Data(-1), 1)];
            }
            """);
        double[] found = compiler.Run<double[]>();

        // Γ(−½) is negative, Γ(−1½) is 4√π/3, and only Math.NET's ψ has a value at −1.
        Assert.Equal([double.NaN, double.NaN, double.NegativeInfinity], [found[0], found[2], found[3]]);
        Near.Equal(Math.Log(4 * Math.Sqrt(Math.PI) / 3), found[1], 1e-14);
    }

    [Theory]
    [InlineData("", "RegularizedGamma(x, 2)", "'a'", "LogGamma(a + 1)")]
    [InlineData("double shape = Math.Exp(x);", "RegularizedUpperGamma(x: 2, a: shape)", "'a'", "1 - Exp(")]
    [InlineData("", "RegularizedBeta(2, x, 0.5)", "'b'", "LogBeta(a, b)")]
    [InlineData("", "SpecialFunctions.BetaRegularized(x, 2, 0.5)", "'a'", "LogBeta(a, b)")]
    [InlineData("Func<double, double, double> f = RegularizedGamma;", "f(x, 2)", "'a'", "LogGamma(a + 1)")]
    public void A_shape_that_depends_on_the_variables_is_refused_with_what_to_write(string before, string call, string shape, string advice)
    {
        var finding = Assert.Single(Compile($"[Objective] partial struct M {{ public double Value(double x) {{ {before} return {call}; }} }}").Findings);
        Assert.Equal(("CMP013", call), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains($"its shape {shape} depends on the variables", Compiler.Message(finding));
        Assert.Contains(advice, Compiler.Message(finding));
    }

    private static Compiler Compile(string source, params string[] others) => new(Compiler.Create([CompiledModel.Usings, Usings, source, .. others])
        .AddReferences(MetadataReference.CreateFromFile(typeof(Vec).Assembly.Location)));
}
