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
    [InlineData("[Lbfgs] partial class S;", "CMP011", "Lbfgs", "Add [Solver]")]
    [InlineData("[Solver, Proximal, Lbfgs] partial class S;", "CMP003", "Proximal", "Use [IdentityMetric] in place of [Lbfgs]")]
    [InlineData("[Loss] partial class L { double Value(double z, double y) => z; }", "CMP012", "Loss", "must be a struct")]
    [InlineData("[Loss] partial struct L;", "CMP012", "Loss", "exactly one method named Value")]
    [InlineData("[Loss] partial struct L { double Value(double z) => z; }", "CMP012", "Loss", "double Value(double z, double y)")]
    [InlineData("[Objective] partial struct L { double Value(double[] x) => 0; }", "CMP012", "Objective", "1 to 64 variables")]
    [InlineData("[Loss] struct L { double Value(double z, double y) => z; }", "CMP001", "Loss", "must be partial")]
    [InlineData("[Loss] partial struct L { public int Slope => 1; double Value(double z, double y) => z; }", "CMP007", "Slope", "Rename")]
    public void A_bad_declaration_gets_one_diagnostic_in_the_right_place_and_no_code(string source, string id, string place, string advice)
    {
        var compiler = new Compiler(Compiler.Usings + source);
        var finding = Assert.Single(compiler.Findings, found => found.Severity > Microsoft.CodeAnalysis.DiagnosticSeverity.Info);
        Assert.Equal((id, place), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains(advice, Compiler.Message(finding));
        Assert.Empty(compiler.Generated);
        Assert.Empty(compiler.Complaints);
    }

    [Theory]
    [InlineData("[Loss] partial struct L { double Value(double z, double y) => 2 * Math.BitIncrement(z); }", "Math.BitIncrement(z)", "no derivative rule")]
    [InlineData("[Loss] partial struct L { double Value(double z, double y) { var wait = TimeSpan.MaxValue * z; return wait.Days; } }", "TimeSpan.MaxValue * z", "operator")]
    [InlineData("[Loss] partial struct L { double Value(double z, double y) => y + (double)(decimal)z; }", "(decimal)z", "loses the derivative")]
    [InlineData("[Loss] partial struct L { double Value(double z, double y) { try { return z; } finally { } } }", "try { return z; } finally { }", "try, using")]
    [InlineData("[Loss] partial struct L { double _last; double Value(double z, double y) { _last = z; return _last; } }", "_last", "own locals")]
    public void A_refused_loss_gets_one_diagnostic_and_code_that_compiles(string source, string place, string advice)
    {
        var compiler = new Compiler(Compiler.Usings + source);
        var finding = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP013", place), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains(advice, Compiler.Message(finding));
        Assert.Empty(compiler.Complaints);
    }

    [Theory]
    [InlineData("Minibatch, ConstantStep", "ConstantStep", "Use [DecayingStep]")]
    [InlineData("FullGradient, DecayingStep", "DecayingStep", "Use [WolfeLineSearch]")]
    [InlineData("Sag", "Sag", "Use [IdentityMetric]")]
    [InlineData("GaussianSketch, Lbfgs", "Lbfgs", "Use [BlockLbfgs]")]
    public void An_unwise_combination_gets_a_hint_and_its_code(string attributes, string place, string advice)
    {
        var compiler = new Compiler($"{Compiler.Usings}[Solver, {attributes}] partial class S;");
        var hint = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP010", Microsoft.CodeAnalysis.DiagnosticSeverity.Info, place), (hint.Id, hint.Severity, Compiler.Underlined(hint)));
        Assert.Contains(advice, Compiler.Message(hint));
        Assert.Single(compiler.Generated);
        Assert.Empty(new Compiler($"{Compiler.Usings}#pragma warning disable CMP010\n[Solver, {attributes}] partial class S;").Findings);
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
