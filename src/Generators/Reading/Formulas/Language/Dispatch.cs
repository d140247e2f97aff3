using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds the code that a call runs, or that it runs none.</summary>
internal sealed class Dispatch(Compilation compilation)
{
    private List<INamedTypeSymbol> OwnTypes => field ??= [.. TypesIn(compilation.Assembly.GlobalNamespace)];

    /// <summary>The method that runs when an object of exactly this type gets the call.</summary>
    public static IMethodSymbol Implementation(ITypeSymbol type, IMethodSymbol called)
    {
        var method = called.ConstructedFrom;
        if (method.ContainingType.TypeKind == TypeKind.Interface)
            method = type.FindImplementationForInterfaceMember(method) as IMethodSymbol ?? method;

        var candidates = type.Lineage().SelectMany(one => one.GetMembers(method.Name)).OfType<IMethodSymbol>();
        method = candidates.FirstOrDefault(one => Overrides(one, method)) ?? method;
        return called.IsGenericMethod ? method.Construct([.. called.TypeArguments]) : method;
    }

    /// <summary>Whether the compiler leaves the call out, with its arguments.</summary>
    public static bool IsOmitted(IInvocationOperation call) => IsUnimplemented(call.TargetMethod)
        || (Conditions(call.TargetMethod) is [_, ..] symbols && !symbols.Intersect(Defined(call.Syntax.SyntaxTree)).Any());

    /// <summary>The symbol that keeps a call, if only a <c>#define</c> of its own file gives that.</summary>
    public static string? OwnSymbol(IInvocationOperation call)
    {
        var symbols = Conditions(call.TargetMethod);
        return symbols.Intersect(call.Syntax.SyntaxTree.Options.PreprocessorSymbolNames).Any() ? null : symbols.FirstOrDefault();
    }

    /// <summary>The project's types of which an object can have this static type.</summary>
    public List<INamedTypeSymbol> Heirs(ITypeSymbol type) => OwnTypes.FindAll(one => one is { IsAbstract: false, IsStatic: false }
        && one.Lineage().Concat(one.AllInterfaces).Any(ancestor => (one.IsGenericType ? ancestor.OriginalDefinition : ancestor)
            .IsSame(one.IsGenericType ? type.OriginalDefinition : type)));

    /// <summary>Whether no other assembly can add to the heirs of a type.</summary>
    public bool IsClosed(ITypeSymbol type) => type is INamedTypeSymbol && type.IsInSource() && !IsVisible(type)
        && compilation.Assembly.FindAttribute("System.Runtime.CompilerServices.InternalsVisibleToAttribute") is null;

    private static bool IsUnimplemented(IMethodSymbol method) =>
        method is { IsPartialDefinition: true, PartialImplementationPart: null, ReturnsVoid: true, DeclaredAccessibility: Accessibility.Private };

    private static bool IsVisible(ISymbol? type) => type is null
        || (type.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal
            && IsVisible(type.ContainingType));

    private static bool Overrides(IMethodSymbol? method, IMethodSymbol other) =>
        method is not null && (method.ConstructedFrom.IsSame(other) || Overrides(method.OverriddenMethod, other));

    private static List<string> Conditions(IMethodSymbol? method) => method is not { ReturnsVoid: true } ? [] :
    [
        .. method.Attributes("System.Diagnostics.ConditionalAttribute").Select(static attribute => attribute.Positional(0)).OfType<string>(),
        .. Conditions(method.OverriddenMethod),
    ];

    private static HashSet<string> Defined(SyntaxTree tree)
    {
        HashSet<string> symbols = [.. tree.Options.PreprocessorSymbolNames];
        foreach (var trivia in tree.GetRoot().GetLeadingTrivia())
        {
            if (trivia.GetStructure() is DefineDirectiveTriviaSyntax { IsActive: true } define)
                symbols.Add(define.Name.ValueText);
            else if (trivia.GetStructure() is UndefDirectiveTriviaSyntax { IsActive: true } undefine)
                symbols.Remove(undefine.Name.ValueText);
        }

        return symbols;
    }

    /// <summary>All the types in a namespace, or a type and all those nested in it.</summary>
    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol scope)
    {
        var inner = scope.GetMembers().OfType<INamespaceOrTypeSymbol>().SelectMany(TypesIn);
        return scope is INamedTypeSymbol type ? inner.Prepend(type) : inner;
    }
}
