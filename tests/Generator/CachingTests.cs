using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Generator;

public class CachingTests
{
    private const string Solvers = Compiler.Usings + "[Solver, Svrg] partial class A; [Solver, Lbfgs(Memory = 3)] partial class B;"
        + "[Loss] partial struct L { double Value(double z, double y) => Math.Exp(z) - y * z; }";

    [Theory]
    [InlineData(1, "class Other { int _changed; }")]
    [InlineData(0, "// A comment moves every declaration.\n" + Solvers)]
    public void An_edit_that_changes_no_declaration_regenerates_nothing(int file, string edited)
    {
        var result = RunAfterEdit(file, edited);
        foreach (string step in (string[])["Catalog", "Declarations", "Recipes", "Plans", "Formulas"])
            Assert.All(Reasons(result.Results.SelectMany(one => one.TrackedSteps.GetValueOrDefault(step, []))), reason => Assert.True(reason is IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged, $"{step}: {reason}"));

        Assert.Equal(Enumerable.Repeat(IncrementalStepRunReason.Cached, 3), Reasons(result.Results.SelectMany(one => one.TrackedOutputSteps.Values).SelectMany(steps => steps)));
    }

    [Fact]
    public void An_edit_to_one_solver_regenerates_that_one() => Assert.Equal(
        [IncrementalStepRunReason.Cached, IncrementalStepRunReason.Modified],
        Reasons(RunAfterEdit(0, Solvers.Replace("= 3", "= 4", StringComparison.Ordinal)).Results[0].TrackedOutputSteps.Values.SelectMany(steps => steps)));

    private static GeneratorDriverRunResult RunAfterEdit(int file, string edited)
    {
        var before = Compiler.Create(Solvers, "class Other;");
        var after = before.ReplaceSyntaxTree(before.SyntaxTrees[file], CSharpSyntaxTree.ParseText(edited, Compiler.ParseOptions, before.SyntaxTrees[file].FilePath));
        return Compiler.NewDriver().RunGenerators(before).RunGenerators(after).GetRunResult();
    }

    private static IncrementalStepRunReason[] Reasons(IEnumerable<IncrementalGeneratorRunStep> steps) => [.. steps.SelectMany(step => step.Outputs).Select(output => output.Reason)];
}
