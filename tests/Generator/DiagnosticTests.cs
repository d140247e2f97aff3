namespace Composable.Tests.Generator;

public class DiagnosticTests
{
    [Theory]
    [InlineData("[Solver] class S;", "CMP001", "Solver", "'S' must be partial")]
    [InlineData("class Outer { [Solver] partial class S; }", "CMP001", "Solver", "'Outer' must be partial")]
    [InlineData("[Solver, Lbfgs, BlockLbfgs] partial class S;", "CMP002", "BlockLbfgs", "[Lbfgs] and [BlockLbfgs] both fill the Metric slot")]
    [InlineData("[Solver, Svrg, WolfeLineSearch] partial class S;", "CMP003", "WolfeLineSearch", "Use [FullGradient]")]
    [InlineData("[Solver, Svrg, WolfeLineSearch] partial class S;", "CMP003", "WolfeLineSearch", "or use [AdaptiveStep]")]
    [InlineData("[Solver, IdentityMetric, SecantSketch] partial class S;", "CMP003", "SecantSketch", "needs a metric that learns curvature")]
    [InlineData("[Solver, FullGradient, GeometricAverage] partial class S;", "CMP003", "GeometricAverage", "in place of [FullGradient]")]
    [InlineData("[Solver, SecantSketch, HessianProducts] partial class S;", "CMP004", "HessianProducts", "cannot work with [SecantSketch]")]
    [InlineData("[Solver, Lbfgs, SystemProjection] partial class S;", "CMP004", "SystemProjection", "it is for Solve, and that one is for Minimize")]
    [InlineData("[Solver, Lbfgs(Memory = -1)] partial class S;", "CMP005", "Memory = -1", "must be at least 1")]
    [InlineData("[Solver, GeometricAverage(Beta = 1)] partial class S;", "CMP005", "Beta = 1", "above 0 and below 1")]
    [InlineData("[Solver, ConstantStep(Size = double.NaN)] partial class S;", "CMP005", "Size = double.NaN", "but is NaN")]
    [InlineData("[Solver, ConstantStep(Size = double.PositiveInfinity)] partial class S;", "CMP005", "Size = double.PositiveInfinity", "but is Infinity")]
    [InlineData("[Solver] partial class S { public class Options; }", "CMP007", "Options", "Rename your member")]
    [InlineData("[Solver] partial class Minimize;", "CMP007", "Solver", "Rename the type")]
    [InlineData("[Solver] file partial class S;", "CMP009", "Solver", "Use 'internal'")]
    public void A_bad_declaration_gets_one_diagnostic_in_the_right_place_and_no_code(string source, string id, string place, string advice)
    {
        var compiler = new Compiler(Compiler.Usings + source);
        var finding = Assert.Single(compiler.Findings);
        Assert.Equal((id, place), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains(advice, Compiler.Message(finding));
        Assert.Empty(compiler.Generated);
        Assert.Empty(compiler.Complaints);
    }

    [Fact]
    public void An_objective_without_what_the_parts_need_is_a_compile_error()
    {
        var compiler = new Compiler(Compiler.Usings + """
            [Solver, PreviousDirectionsSketch] partial class S
            {
                static void Use(IFiniteSum<double> sum) => Minimize(sum, [0.0]);
            }
            """);
        Assert.Contains("IHessianProducts", Compiler.Message(Assert.Single(compiler.Complaints)));
    }

    [Fact]
    public void The_generator_names_no_component()
    {
        string source = string.Concat(Directory.GetFiles(Repository.PathOf("src/Generators"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText));
        Assert.NotEmpty(BuiltIn.Components);
        Assert.All(BuiltIn.Components, component => Assert.DoesNotMatch($@"\b{component.Name}", source));
    }
}
