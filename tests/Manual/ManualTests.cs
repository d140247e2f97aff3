using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Composable.Tests.Manual;

public partial class ManualTests
{
    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading;";

    public static IEnumerable<object[]> Examples => Pages().SelectMany(page => Blocks(page).Select((_, index) => new object[] { page, index }));

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_compiles(string page, int index)
    {
        var compiler = Compile(Blocks(page)[index]);
        Assert.Empty(compiler.Complaints);
        Assert.Empty(compiler.Findings);
    }

    [Theory]
    [InlineData("docs/constraints.md")]
    [InlineData("docs/extending.md")]
    [InlineData("docs/formulas.md")]
    [InlineData("docs/models.md")]
    [InlineData("docs/curve-fitting.md")]
    public void A_tutorial_converges_as_typed(string page) =>
        Assert.Equal(0, System.Reflection.Assembly.Load(Compile(Blocks(page)[0]).Emit()).EntryPoint!.Invoke(null, [Array.Empty<string>()]));

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(Pages(), page => Assert.All(Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\(([\w./-]+)(#[^)]*)?\)"), link =>
        Assert.True(Path.Exists(Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))), link.Value)));

    [Fact]
    public void Every_diagnostic_has_a_section()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));
        Assert.All(Compiler.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics), rule => Assert.Contains($"\n## {rule.Id}", page));
    }

    [Fact]
    public void Every_component_is_in_the_reference()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/components.md")) + File.ReadAllText(Repository.PathOf("docs/linear-systems.md"));
        Assert.All(BuiltIn.Components, component => Assert.Contains($"`[{component.Name}]`", page));
    }

    private static IEnumerable<string> Pages() => Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Concat(["README.md", "src/PACKAGE.md"]);

    private static string[] Blocks(string page) => [.. CodeBlock().Matches(File.ReadAllText(Repository.PathOf(page))).Select(match => match.Groups[1].Value)];

    private static Compiler Compile(string source)
    {
        var input = Compiler.Create(source, ImplicitUsings);
        bool isProgram = input.SyntaxTrees[0].GetRoot().ChildNodes().OfType<Microsoft.CodeAnalysis.CSharp.Syntax.GlobalStatementSyntax>().Any();
        return new Compiler(isProgram ? input.WithOptions(input.Options.WithOutputKind(OutputKind.ConsoleApplication)) : input);
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
