using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Finds the C# that is read in place of a library's method. The stand-in for a member of <c>X</c> is a static method of the class
/// <c>XRules</c> in the folder <c>StandIns</c>, which takes the receiver first.
/// </summary>
/// <remarks>They have a compilation of their own with the project's references, so they name the same symbols as the user's code.</remarks>
internal sealed class StandIns(Compilation project, CancellationToken cancellation)
{
    private const string Home = "Composable.StandIns";

    private static readonly string[] Owners =
    [
        ObjectTypes.Complex, "System.Numerics.Vector2", "System.Numerics.Vector3", "System.Numerics.Quaternion",
        "Composable.Robust", "Composable.Roots", "Composable.StableMath",
    ];

    private static readonly Lazy<SyntaxTree[]> Trees = new(Parse);

    /// <summary>The first call of the user's that led to a stand-in of each file.</summary>
    private readonly Dictionary<SyntaxTree, SyntaxNode> _calls = [];

    private Compilation Compilation => field ??= project.RemoveAllSyntaxTrees().AddSyntaxTrees(Trees.Value);

    private Sources Sources => field ??= new Sources(Compilation, standIns: null, cancellation);

    public static bool Covers(ITypeSymbol? type) => Array.Exists(Owners, type.Is) && !type!.IsInSource();

    /// <summary>Whether it is a stand-in, or a helper of theirs. Generated code cannot call those.</summary>
    public static bool Declares(ISymbol symbol) => symbol.Locations is [{ SourceTree: { } tree }, ..] && Holds(tree);

    public static bool Holds(SyntaxTree? tree) => Trees.IsValueCreated && Array.IndexOf(Trees.Value, tree) >= 0;

    /// <summary>The stand-in for a library's method, or the source of a stand-in's own helper.</summary>
    public Callee? Of(IMethodSymbol method)
    {
        if (Declares(method))
            return Sources.Of(method);

        var owner = method.ContainingType;
        if (!Covers(owner) || method.Parameters.Any(static parameter => parameter.RefKind != RefKind.None))
            return null;

        bool isConstructor = method.MethodKind == MethodKind.Constructor;
        ITypeSymbol[] receiver = method.IsStatic || isConstructor ? [] : [owner];
        ITypeSymbol[] takes = [.. receiver, .. method.Parameters.Select(static parameter => parameter.Type)];
        var candidates = Compilation.Assembly.GetTypeByMetadataName($"{Home}.{owner.Name}Rules")!.GetMembers(NameOf(method)).OfType<IMethodSymbol>();
        var match = candidates.FirstOrDefault(one => one.DeclaredAccessibility == Accessibility.Public
            && one.ReturnType.IsSame(isConstructor ? owner : method.ReturnType)
            && one.Parameters.Select(static parameter => parameter.Type).SequenceEqual(takes, SymbolEqualityComparer.Default));
        return match is null ? null : Sources.Of(match);
    }

    public void NoteCall(Callee callee, SyntaxNode call)
    {
        if (callee.Body?.Syntax.SyntaxTree is { } tree && Holds(tree) && !_calls.ContainsKey(tree))
            _calls[tree] = Shown(call);
    }

    /// <summary>A place that the user can see: one in a stand-in gives way to the call that led there.</summary>
    public SyntaxNode Shown(SyntaxNode place) => _calls.TryGetValue(place.SyntaxTree, out var call) ? call : place;

    private static string NameOf(IMethodSymbol method) => method.Name switch
    {
        ".ctor" => "New",
        "op_Implicit" or "op_Explicit" => "From",
        "op_Addition" => "Add",
        "op_Subtraction" => "Subtract",
        "op_Multiply" => "Multiply",
        "op_Division" => "Divide",
        "op_UnaryNegation" => "Negate",
        "op_UnaryPlus" => "Plus",
        _ => method.MethodKind == MethodKind.PropertyGet ? method.AssociatedSymbol!.Name : method.Name,
    };

    private static SyntaxTree[] Parse()
    {
        var assembly = typeof(StandIns).Assembly;
        var files = assembly.GetManifestResourceNames().Where(static name => name.StartsWith("StandIns/", StringComparison.Ordinal)).Select(name =>
        {
            using var text = new StreamReader(assembly.GetManifestResourceStream(name));
            return text.ReadToEnd();
        });
        var options = new CSharpParseOptions(LanguageVersion.Latest);
        return [.. files.Append("global using System; global using Composable.Authoring;").Select(text => CSharpSyntaxTree.ParseText(text, options))];
    }
}
