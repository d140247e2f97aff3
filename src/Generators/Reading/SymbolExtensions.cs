using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading;

internal static class SymbolExtensions
{
    private static readonly SymbolDisplayFormat WithoutTypeArguments =
        SymbolDisplayFormat.FullyQualifiedFormat.WithGenericsOptions(SymbolDisplayGenericsOptions.None);

    /// <summary>Compares with a namespace-qualified name, ignoring type arguments, without building a string.</summary>
    public static bool Is(this ITypeSymbol? type, string fullName)
    {
        int end = fullName.Length;
        for (ISymbol? symbol = type; symbol is not (null or INamespaceSymbol { IsGlobalNamespace: true }); symbol = symbol.ContainingSymbol)
        {
            int start = end - symbol.Name.Length;
            bool startsSegment = start == 0 || (start > 0 && fullName[start - 1] == '.');
            if (!startsSegment || string.CompareOrdinal(fullName, start, symbol.Name, 0, symbol.Name.Length) != 0)
                return false;

            end = start - 1;
        }

        return end == -1;
    }

    public static IEnumerable<AttributeData> Attributes(this ISymbol symbol, string fullName) =>
        symbol.GetAttributes().Where(attribute => attribute.AttributeClass.Is(fullName));

    public static AttributeData? FindAttribute(this ISymbol symbol, string fullName) => symbol.Attributes(fullName).FirstOrDefault();

    /// <summary>A constructor argument, or null where half-typed code has none.</summary>
    public static object? Positional(this AttributeData attribute, int index) =>
        index < attribute.ConstructorArguments.Length ? SingleValue(attribute.ConstructorArguments[index]) : null;

    public static object? Named(this AttributeData attribute, string name) =>
        SingleValue(attribute.NamedArguments.FirstOrDefault(pair => pair.Key == name).Value);

    public static IEnumerable<INamedTypeSymbol> NamedTypes(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(pair => pair.Key == name).Value is { Kind: TypedConstantKind.Array, IsNull: false } argument
            ? argument.Values.Select(static item => item.Value).OfType<INamedTypeSymbol>()
            : [];

    public static bool IsPublic(this ITypeSymbol type) =>
        HostReader.Nesting(type as INamedTypeSymbol).All(static scope => scope.DeclaredAccessibility == Accessibility.Public);

    public static string FullName(this ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static string FullNameWithoutTypeArguments(this ITypeSymbol type) => type.ToDisplayString(WithoutTypeArguments);

    public static string Escaped(this string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || name is "record" or "file" or "required" or "scoped" or "extension"
            ? "@" + name
            : name;

    /// <summary>An attribute repeated on two partial parts is a compile error. Generating once keeps that the only one.</summary>
    public static bool IsFirstUse(this GeneratorAttributeSyntaxContext target)
    {
        var own = target.Attributes[0];
        var first = target.TargetSymbol.GetAttributes()
            .FirstOrDefault(attribute => SymbolEqualityComparer.Default.Equals(attribute.AttributeClass, own.AttributeClass));
        return first?.ApplicationSyntaxReference is { } reference
            && reference.SyntaxTree == target.TargetNode.SyntaxTree
            && target.TargetNode.Span.Contains(reference.Span);
    }

    private static object? SingleValue(TypedConstant argument) => argument.Kind == TypedConstantKind.Array ? null : argument.Value;
}
