using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading;

internal static class SettingReader
{
    /// <summary>Pairs the parameters of the struct's constructor with the attribute's properties.</summary>
    public static EquatableList<Setting> ReadAll(INamedTypeSymbol attributeType, INamedTypeSymbol component, List<string> faults)
    {
        var properties = Properties(attributeType).ToList();
        var parameters = component.InstanceConstructors
            .Where(static constructor => constructor.DeclaredAccessibility == Accessibility.Public)
            .OrderByDescending(static constructor => constructor.Parameters.Length)
            .FirstOrDefault()?.Parameters ?? [];

        var settings = new List<Setting>();
        foreach (var parameter in parameters)
        {
            var property = properties.Find(candidate => string.Equals(candidate.Name, parameter.Name, StringComparison.OrdinalIgnoreCase));
            bool HasTypeOf(IPropertySymbol other) => SymbolEqualityComparer.Default.Equals(other.Type, parameter.Type);
            if (property is null || parameter.RefKind != RefKind.None || !HasTypeOf(property))
                faults.Add($"the constructor parameter '{parameter.Name}' needs a property of the same name and type on the attribute");
            else if (Read(property, parameter, faults) is { } setting)
                settings.Add(setting);

            properties.Remove(property!);
        }

        if (properties.Count > 0)
            faults.Add($"the property {properties[0].Name} would be ignored, since no public constructor of {component.Name} takes it");

        return [.. settings];
    }

    private static IEnumerable<IPropertySymbol> Properties(INamedTypeSymbol? type) =>
        type is null || type.Is("System.Attribute")
            ? []
            : type.GetMembers().OfType<IPropertySymbol>()
                .Where(static property => property is { IsStatic: false, IsOverride: false, DeclaredAccessibility: Accessibility.Public })
                .Concat(Properties(type.BaseType));

    private static Setting? Read(IPropertySymbol property, IParameterSymbol parameter, List<string> faults)
    {
        // A property's initialiser is invisible in a referenced assembly, so the default must be stated.
        if (property.FindAttribute(KnownTypes.Setting) is not { } info
            || ConstantReader.Read(info.Positional(0), property.Type) is not { } fallback)
        {
            faults.Add($"the property {property.Name} must be a number, bool, string or enum, with [Setting] giving a default of its type");
            return null;
        }

        string? option = info.Named("Option") as string;
        if (option is not null && (!SyntaxFacts.IsValidIdentifier(option) || option.Escaped() != option))
            faults.Add($"the option name '{option}' of {property.Name} is not an identifier");

        var range = new ValueRange(
            info.Named("AtLeast") as double? ?? double.NegativeInfinity,
            info.Named("Above") as double? ?? double.NegativeInfinity,
            info.Named("AtMost") as double? ?? double.PositiveInfinity,
            info.Named("Below") as double? ?? double.PositiveInfinity);
        string owner = property.ContainingType.FullName();
        return new Setting(property.Name, owner, parameter.Name.Escaped(), property.Type.FullName(), fallback, range, option);
    }
}
