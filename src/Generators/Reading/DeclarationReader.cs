using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading;

internal static class DeclarationReader
{
    public static Declaration Read(INamedTypeSymbol type, CancellationToken cancellation)
    {
        var attributes = type.GetAttributes();
        var solver = type.FindAttribute(KnownTypes.Solver)!;
        return new Declaration(
            HostReader.Read(type, "solver", cancellation),
            attributes.IndexOf(solver),
            solver.Named("Dimension") as int? ?? 0,
            [.. ReadParts(type)]);
    }

    public static IEnumerable<Part> ReadParts(INamedTypeSymbol type) =>
        type.GetAttributes().Select((attribute, index) => ReadPart(attribute, index, type.ContainingAssembly)).OfType<Part>();

    private static Part? ReadPart(AttributeData attribute, int index, IAssemblySymbol user)
    {
        if (attribute.AttributeClass is null || ComponentReader.Read(attribute.AttributeClass) is not { } component)
            return null;

        bool hasInternals = !component.IsPublic || component.ShowsInternalTypes;
        if (component.Fault is null && hasInternals && !attribute.AttributeClass.ContainingAssembly.GivesAccessTo(user))
        {
            const string Fault = "its struct, and the types that it asks for, must be public to be used from another assembly";
            component = component with { Fault = Fault };
        }

        var positional = (attribute.AttributeConstructor?.Parameters ?? []).Zip(
            attribute.ConstructorArguments, static (parameter, value) => new KeyValuePair<string, TypedConstant>(parameter.Name, value));
        var arguments =
            from pair in attribute.NamedArguments.Concat(positional)
            where pair.Value is { Kind: TypedConstantKind.Primitive or TypedConstantKind.Enum, Type: not null }
            from setting in component.Settings
            where string.Equals(setting.Name, pair.Key, StringComparison.OrdinalIgnoreCase)
            let value = ConstantReader.Read(pair.Value.Value, pair.Value.Type!)
            where value is not null
            select new Argument(setting.Name, value);
        return new Part(component, [.. arguments], index);
    }
}
