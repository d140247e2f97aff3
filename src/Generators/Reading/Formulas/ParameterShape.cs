using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A struct whose fields are a model's variables. Generated code fills it with <c>with</c>, so none of its own code runs.</summary>
internal static class ParameterShape
{
    /// <summary>Whether the type may be meant as named parameters, though <see cref="Fault"/> may find that it does not serve.</summary>
    public static bool IsRecordLike(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Struct, IsRefLikeType: false, SpecialType: SpecialType.None } && (type.IsRecord || type.IsInSource());

    /// <summary>The fields in the order of the point: those of a record's parameter list first, and then the others as they are declared.</summary>
    public static IFieldSymbol[] Variables(ITypeSymbol type)
    {
        var primary = ((INamedTypeSymbol)type).InstanceConstructors.FirstOrDefault(static one => one.IsPrimary());
        return [.. type.Fields().OrderBy(field => primary?.Parameters.FirstOrDefault(one => one.Name == field.UserName())?.Ordinal ?? int.MaxValue)];
    }

    public static string? Fault(ITypeSymbol type, INamedTypeSymbol host, Compilation compilation)
    {
        if (!type.IsInSource() || !type.HasParts() || type is INamedTypeSymbol { IsFileLocal: true })
            return $"its parameters '{type.Name}' must be a plain record struct of doubles that is declared in this project, and not file-local";
        if (type.Fields() is [])
            return $"its parameters '{type.Name}' have no member to fit";
        if (type.Fields().FirstOrDefault(static field => field.Type.SpecialType != SpecialType.System_Double) is { } other)
            return $"its parameters '{type.Name}' may hold only doubles, and '{other.UserName()}' is of the type {other.Type.ToDisplayString()}";

        return type.Fields().FirstOrDefault(field => !IsSettable(field)) is { } closed
            ? $"the member '{closed.UserName()}' must be a record's parameter, a field that the model can set, or have {{ get; init; }}"
            : null;

        bool IsSettable(IFieldSymbol field) => field.AssociatedSymbol is IPropertySymbol property
            ? property is { GetMethod: { } getter, SetMethod: { } setter } && IsAutomatic(property) && IsSeen(getter) && IsSeen(setter)
            : field is { IsReadOnly: false, CanBeReferencedByName: true } && IsSeen(field);

        bool IsSeen(ISymbol member) => compilation.IsSymbolAccessibleWithin(member, host);
    }

    /// <param name="main">The model's main method, which takes the record.</param>
    /// <param name="methods">All its methods that take a point.</param>
    public static ParameterRecord Describe(IMethodSymbol main, IEnumerable<IMethodSymbol> methods)
    {
        var type = main.Parameters[0].Type;
        string access = main.DeclaredAccessibility == Accessibility.Public || type.IsPublic() ? "public"
            : type.DeclaredAccessibility is Accessibility.Public or Accessibility.Internal ? "internal"
            : "private";
        var takers = methods.Where(static method => !method.Parameters[0].Type.IsSpan()).Select(static method => method.Name);
        return new(type.FullName(), access, [.. Variables(type).Select(static field => field.UserName())], [.. takers]);
    }

    private static bool IsAutomatic(IPropertySymbol property) => property.DeclaringSyntaxReferences.All(static each => each.GetSyntax() switch
    {
        PropertyDeclarationSyntax { AccessorList: { } list } => list.Accessors.All(static one => one is { Body: null, ExpressionBody: null }),
        var other => other is ParameterSyntax,
    });
}
