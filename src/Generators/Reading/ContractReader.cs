using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading;

internal static class ContractReader
{
    public static bool IsContract(this ITypeSymbol type) => type.OriginalDefinition.FindAttribute(KnownTypes.Contract) is not null;

    public static Contract Read(ITypeSymbol type) => new(
        type.OriginalDefinition.FullNameWithoutTypeArguments(),
        type.OriginalDefinition.FindAttribute(KnownTypes.Contract)?.Positional(0) as string ?? $"a component that implements {type.Name}");

    public static EquatableList<Relation> ReadRelations(INamedTypeSymbol component, string attributeName) =>
    [
        .. component.Attributes(attributeName)
            .Where(static attribute => attribute.Positional(0) is INamedTypeSymbol)
            .Select(static attribute => new Relation(Read((INamedTypeSymbol)attribute.Positional(0)!), attribute.Positional(1) as string ?? "")),
    ];
}
