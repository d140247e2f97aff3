using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Tests.Layout;

/// <summary>Compiles the library's folders apart, so that the compiler itself finds what one must not use.</summary>
public class LayoutTests
{
    private const string Usings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Numerics; global using System.Threading; global using Composable.Authoring;";

    /// <summary>The source wins over the type of the same name in the library.</summary>
    private const string ShadowedType = "CS0436";

    private static readonly string[] Layers = ["Numerics", "Components", "Formulas", "Linear", "Presets", "Fitting", "Checking"];

    private static readonly string[] LinearLayers =
    [
        "Linear/Matrices", "Linear/Losses", "Linear/Data", "Linear/Models", "Linear/Sweeps", "Linear/Softmax", "Linear/Sketching",
        "Linear/Sums", "Linear/Certificates", "Linear/Problems", "Linear/Barrier",
    ];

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
        var compilation = Library();
        Assert.NotEmpty(Uses(compilation, "Linear", to: ["Numerics"]).Take(1));
        Assert.All(Layers.Index(), layer => Assert.Empty(Uses(compilation, layer.Item, to: Layers[(layer.Index + 1)..]).Distinct()));
    }

    [Fact]
    public void So_does_a_folder_of_the_linear_models()
    {
        var entries = Directory.GetFileSystemEntries(Path.Combine(Root, "Linear")).Select(entry => "Linear/" + Path.GetFileName(entry));
        Assert.Equal(LinearLayers.Order(), entries.Order());

        var compilation = Library();
        Assert.NotEmpty(Uses(compilation, "Linear/Problems", to: ["Linear/Certificates"]).Take(1));
        Assert.All(LinearLayers.Index(), layer => Assert.Empty(Uses(compilation, layer.Item, to: LinearLayers[(layer.Index + 1)..]).Distinct()));
    }

    [Fact]
    public void No_hook_lies_outside_the_components() =>
        Assert.All(Layers.Except(["Components"]).SelectMany(Trees), tree => Assert.DoesNotContain("[Hook(", tree.ToString()));

    [Fact]
    public void The_numerics_know_no_solver() =>
        Assert.All(Trees("Numerics"), tree => Assert.DoesNotContain("SolverState", tree.ToString()));

    private static List<SyntaxTree> Trees(string layer)
    {
        string[] files = Directory.GetFiles(Path.Combine(Root, layer), "*.cs", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        return [.. files.Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), Compiler.ParseOptions, file))];
    }

    private static bool IsIn(SyntaxTree tree, params string[] folders) =>
        folders.Any(folder => Path.GetRelativePath(Root, tree.FilePath).Replace('\\', '/').StartsWith(folder + "/", StringComparison.Ordinal));

    private static CSharpCompilation Library()
    {
        var compilation = Compiler.Create(Usings + " global using Composable.Kernels;")
            .AddSyntaxTrees(Layers.SelectMany(Trees))
            .WithAssemblyName("Composable.Algorithms");
        return compilation.RemoveReferences(
            compilation.References.Where(reference => reference.Display!.EndsWith("Composable.Algorithms.dll", StringComparison.Ordinal)));
    }

    /// <summary>The names in one folder that refer to something that is declared in certain others.</summary>
    private static IEnumerable<string> Uses(CSharpCompilation compilation, string folder, string[] to)
    {
        // Binding is slow, and a name that the other folders never declare cannot refer to them.
        var declared = compilation.SyntaxTrees.Where(tree => IsIn(tree, to)).SelectMany(DeclaredNames).ToHashSet();
        return
            from tree in compilation.SyntaxTrees
            where IsIn(tree, folder)
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where declared.Contains(name.Identifier.Text) || declared.Contains(name.Identifier.Text + "Attribute")
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            where symbol.DeclaringSyntaxReferences.Any(declaration => IsIn(declaration.SyntaxTree, to))
            select symbol.Name;
    }

    /// <summary>Types, and the members that can be reached without naming theirs: those of static and of partial types.</summary>
    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot().DescendantNodes().Select(node => node switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        MethodDeclarationSyntax method when IsInOpenType(method) => method.Identifier.Text,
        PropertyDeclarationSyntax property when IsInOpenType(property) => property.Identifier.Text,
        VariableDeclaratorSyntax { Parent.Parent: FieldDeclarationSyntax owner } field when IsInOpenType(owner) => field.Identifier.Text,
        _ => "",
    });

    private static bool IsInOpenType(MemberDeclarationSyntax member) => member.Ancestors().OfType<TypeDeclarationSyntax>()
        .Any(type => type.Modifiers.Any(SyntaxKind.StaticKeyword) || type.Modifiers.Any(SyntaxKind.PartialKeyword));
}
