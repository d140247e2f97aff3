extern alias fixes;

using fixes::Composable.CodeFixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Generator;

public class CodeFixTests
{
    private const string Needy = "\n[Component(Slot.Selection, typeof(Needy<>), \"\")] class NeedyAttribute : Attribute; [Requires(typeof(IBatchGradient), \"\")] struct Needy<T>;";

    [Theory]
    [InlineData("[Solver]\nclass S;", "Add 'partial'", "[Solver]\npartial class S;")]
    [InlineData("public record struct R { [Solver] static class S; }", "Add 'partial'", "public partial record struct R { [Solver] static partial class S; }")]
    [InlineData("[Loss] readonly struct L { double Value(double z, double y) => z; }", "Add 'partial'", "[Loss] readonly partial struct L")]
    [InlineData("[Solver, Lbfgs, Bfgs] partial class S;", "Remove [Bfgs]", "[Solver, Lbfgs] partial")]
    [InlineData("/// <summary>Mine.</summary>\n[Lbfgs]\n[Solver]\n[Bfgs]\npartial class S;", "Remove [Lbfgs]", "/// <summary>Mine.</summary>\n[Solver]\n[Bfgs]\npartial")]
    [InlineData("[Solver, Lbfgs] partial class S;|[Bfgs] partial class S;", "Remove [Lbfgs]", "[Solver] partial")]
    [InlineData("[Solver, SecantSketch, HessianProducts] partial class S;", "Remove [HessianProducts]", "[Solver, SecantSketch] partial")]
    [InlineData("[Solver, Lbfgs, SystemProjection] partial class S;", "Remove [Lbfgs]", "[Solver, SystemProjection] partial")]
    [InlineData("[Solver, Needy] partial class S;" + Needy, "Add [Minibatch]", "[Solver, Minibatch, Needy] partial")]
    [InlineData("[Solver, Svrg, WolfeLineSearch(Curvature = 0.5)] partial class S;", "Use [AdaptiveStep] in place of [WolfeLineSearch]", "[Solver, Svrg, AdaptiveStep] partial")]
    [InlineData("[Svrg] partial class S;", "Add [Solver]", "[Solver, Svrg] partial")]
    public async Task Every_fix_on_offer_compiles_and_the_named_one_gives_this(string source, string title, string expected)
    {
        using var workspace = new AdhocWorkspace();
        var project = workspace.AddProject("User", LanguageNames.CSharp).WithMetadataReferences(Compiler.References)
            .WithParseOptions(Compiler.ParseOptions).WithCompilationOptions(Compiler.Create().Options);
        project = source.Split('|').Index().Aggregate(project, (all, file) => all.AddDocument($"User{file.Index}.cs", Compiler.Usings + file.Item).Project);
        var finding = (await Compiler.Analyze((CSharpCompilation)(await project.GetCompilationAsync())!))[0];
        var actions = new List<CodeAction>();
        await new CodeFixProvider[] { new PartialFix(), new AttributeFix() }.Single(fix => fix.FixableDiagnosticIds.Contains(finding.Id))
            .RegisterCodeFixesAsync(new CodeFixContext(project.GetDocument(finding.Location.SourceTree)!, finding, (action, _) => actions.Add(action), default));

        Assert.Contains(title, actions.Select(action => action.Title));
        foreach (var action in actions)
        {
            var changed = (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;
            string[] texts = [.. (await Task.WhenAll(changed.Projects.Single().Documents.Select(document => document.GetTextAsync()))).Select(text => text.ToString())];
            var compiler = new Compiler(texts);
            Assert.Empty(compiler.Complaints);
            Assert.Single(compiler.Generated);
            Assert.True(action.Title != title || texts[0].Contains(expected, StringComparison.Ordinal), texts[0]);
        }
    }
}
