using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Layout;

/// <summary>Compiles the library's folders apart, so that the compiler itself finds what one must not use.</summary>
public class LayoutTests
{
    private const string Usings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Numerics; global using System.Threading; global using Composable.Authoring;";

    /// <summary>The source wins over the type of the same name in the library.</summary>
    private const string ShadowedType = "CS0436";

    private static readonly string[] Layers = ["Numerics", "Components", "Formulas", "Linear", "Presets", "Fitting", "Checking"];

    private static string Root => Repository.PathOf("src/Algorithms");

    [Fact]
    public void The_components_compile_as_a_third_party_without_internals_or_unsafe_code()
    {
        var compilation = Compiler.Create(Usings).AddSyntaxTrees(Trees("Components"));
        Assert.Empty(compilation.GetDiagnostics().Where(found => found.Severity >= DiagnosticSeverity.Warning && found.Id != ShadowedType));
    }

    [Fact]
    public void No_component_names_a_linear_problem_or_a_data_matrix() =>
        Assert.All(Trees("Components"), tree => Assert.DoesNotMatch("LinearProblem|DataMatrix", tree.ToString()));

    [Fact]
    public void Every_folder_has_its_place_in_the_order() =>
        Assert.Equal(Layers.Order(), Directory.GetDirectories(Root).Select(Path.GetFileName).Order());

    [Fact]
    public void A_folder_refers_only_to_those_before_it()
    {
        var uses = Uses().ToList();
        Assert.Contains(uses, use => use is { From: "Linear", To: "Numerics" });
        Assert.Empty(uses.Where(use => Array.IndexOf(Layers, use.To) > Array.IndexOf(Layers, use.From)).Distinct());
    }

    [Fact]
    public void The_numerics_know_no_solver() =>
        Assert.All(Trees("Numerics"), tree => Assert.DoesNotContain("SolverState", tree.ToString()));

    private static List<SyntaxTree> Trees(string layer)
    {
        string[] files = Directory.GetFiles(Path.Combine(Root, layer), "*.cs", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        return [.. files.Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), Compiler.ParseOptions, file))];
    }

    private static string LayerOf(SyntaxTree tree) => Path.GetRelativePath(Root, tree.FilePath).Split(Path.DirectorySeparatorChar)[0];

    /// <summary>Each name in the library that is declared there, with the folders of the use and of the declaration.</summary>
    private static IEnumerable<(string From, string To, string Name)> Uses()
    {
        var trees = Layers.SelectMany(Trees).ToList();
        var compilation = Compiler.Create(Usings + " global using Composable.Kernels;").AddSyntaxTrees(trees).WithAssemblyName("Composable.Algorithms");
        compilation = compilation.RemoveReferences(
            compilation.References.Where(reference => reference.Display!.EndsWith("Composable.Algorithms.dll", StringComparison.Ordinal)));
        return
            from tree in trees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<Microsoft.CodeAnalysis.CSharp.Syntax.SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from declaration in symbol.DeclaringSyntaxReferences
            select (LayerOf(tree), LayerOf(declaration.SyntaxTree), symbol.Name);
    }
}
