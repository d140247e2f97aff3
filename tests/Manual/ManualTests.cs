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

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(Pages(), page => Assert.All(Link().Matches(Read(page)), link =>
    {
        string target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
        Assert.True(Path.Exists(Repository.PathOf(target)), link.Value);
        if (link.Groups[2].Success)
            Assert.Contains(link.Groups[2].Value, Heading().Matches(Read(target)).Select(static heading => Anchor(heading.Groups[1].Value)));
    }));

    [Fact]
    public void Every_diagnostic_has_a_section()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));
        Assert.All(Compiler.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics), rule => Assert.Contains($"\n## {rule.Id}", page));
    }

    [Fact]
    public void Every_component_is_in_the_reference()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/reference/components.md")) + File.ReadAllText(Repository.PathOf("docs/linear-systems.md"));
        Assert.All(BuiltIn.Components, component => Assert.Contains($"`[{component.Name}]`", page));
    }

    private static IEnumerable<string> Pages() => Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
        .Select(path => "docs/" + Path.GetRelativePath(Repository.PathOf("docs"), path).Replace('\\', '/'))
        .Concat(["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "samples/README.md", "src/PACKAGE.md"]);

    private static string Read(string page) => File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");

    private static string Anchor(string heading) =>
        string.Concat(heading.Replace(' ', '-').Where(static c => c == '-' || char.IsLetter(c) || char.IsNumber(c)).Select(char.ToLowerInvariant));

    private static string[] Blocks(string page) => [.. CodeBlock().Matches(Read(page)).Select(match => match.Groups[1].Value)];

    private static Compiler Compile(string source)
    {
        var input = Compiler.Create(source, ImplicitUsings);
        bool isProgram = input.SyntaxTrees[0].GetRoot().ChildNodes().OfType<Microsoft.CodeAnalysis.CSharp.Syntax.GlobalStatementSyntax>().Any();
        return new Compiler(isProgram ? input.WithOptions(input.Options.WithOutputKind(OutputKind.ConsoleApplication)) : input);
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\]\(([\w./-]*)(?:#([^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
