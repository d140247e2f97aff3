using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The project's structs and classes, as lists of fields.</summary>
internal static class ObjectTypes
{
    /// <summary>Whether a value of the type is no more than its fields, of which there are finitely many at any depth.</summary>
    public static bool HasParts(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { IsGenericType: false, DeclaringSyntaxReferences.IsEmpty: false } named
        && (named.TypeKind == TypeKind.Struct || named.BaseType?.SpecialType == SpecialType.System_Object)
        && named.Fields().All(static field => !field.IsFixedSizeBuffer)
        && named.FindAttribute("System.Runtime.CompilerServices.InlineArrayAttribute") is null
        && named.FindAttribute("System.Runtime.InteropServices.StructLayoutAttribute") is null
        && !IsCircular(named, []);

    public static IFieldSymbol[] Fields(this ITypeSymbol type) =>
        [.. type.GetMembers().OfType<IFieldSymbol>().Where(static field => !field.IsStatic)];

    /// <summary>The name of the field in which C# keeps a parameter of a primary constructor.</summary>
    public static string CaptureName(this IParameterSymbol parameter) => $"<{parameter.Name}>P";

    /// <summary>Which field a field, a property without code, or a parameter of the primary constructor stands for, or else −1.</summary>
    public static int PositionOf(this Project project, ISymbol member)
    {
        bool Matches(IFieldSymbol field) => member switch
        {
            IParameterSymbol parameter => field.Name == parameter.CaptureName(),
            IPropertySymbol property =>
                SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property) && !HasCode(project, property),
            _ => SymbolEqualityComparer.Default.Equals(field, member),
        };
        return Array.FindIndex(member.ContainingType.Fields(), Matches);
    }

    private static bool HasCode(Project project, IPropertySymbol property) =>
        new[] { property.GetMethod, property.SetMethod }.Any(accessor => accessor is not null && project.Body(accessor) is not null);

    private static bool IsCircular(ITypeSymbol type, ITypeSymbol[] path)
    {
        if (path.Contains(type, SymbolEqualityComparer.Default))
            return true;

        bool showsFields = type is INamedTypeSymbol { IsTupleType: true }
            or INamedTypeSymbol { IsGenericType: false, DeclaringSyntaxReferences.IsEmpty: false };
        return showsFields && type.TypeKind != TypeKind.Enum && type.Fields().Any(field => IsCircular(field.Type, [.. path, type]));
    }
}
