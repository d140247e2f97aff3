using System.Runtime.CompilerServices;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading;

internal static class ComponentReader
{
    private const string Suffix = "Attribute";

    private static readonly ConditionalWeakTable<INamedTypeSymbol, Component> Cache = new();

    /// <summary>The component that an attribute class points to, or null if it points to none.</summary>
    public static Component? Read(INamedTypeSymbol attributeType) =>
        attributeType.FindAttribute(KnownTypes.Component) is null ? null : Cache.GetValue(attributeType, ReadUncached);

    private static Component ReadUncached(INamedTypeSymbol attributeType)
    {
        var link = attributeType.FindAttribute(KnownTypes.Component)!;
        string name = attributeType.Name;
        var component = new Component
        {
            Name = name.Length > Suffix.Length && name.EndsWith(Suffix, StringComparison.Ordinal) ? name[..^Suffix.Length] : name,
            AttributeType = attributeType.FullName(),
            Slot = link.Positional(0) as int? ?? 0,
            Tasks = (SolverTasks)(link.Named("Tasks") as int? ?? 1) & (SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert),
            IsOnline = link.Named("Online") is true,
            Description = link.Positional(2) as string ?? name,
        };

        if ((link.Positional(1) as INamedTypeSymbol)?.OriginalDefinition is not { TypeKind: TypeKind.Struct, IsRefLikeType: false } type)
            return component with { Fault = "its implementation must be a struct, and not a ref struct" };

        List<string> faults = component.Tasks == SolverTasks.None ? ["it serves no task"] : [];
        CheckShape(type, faults);
        return component with
        {
            StructType = type.FullNameWithoutTypeArguments(),
            TakesDimension = type.Arity == 2,
            Settings = SettingReader.ReadAll(attributeType, type, faults),
            Hooks = HookReader.ReadAll(type, faults),
            Provides = [.. type.AllInterfaces.Select(static contract => contract.OriginalDefinition.FullNameWithoutTypeArguments())],
            Requires = ContractReader.ReadRelations(type, KnownTypes.Requires),
            Conflicts = ContractReader.ReadRelations(type, KnownTypes.Conflicts),
            Cautions = ContractReader.ReadRelations(type, KnownTypes.Caution),
            StateField = type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(CanChange) is { } state
                ? (state.AssociatedSymbol ?? state).Name
                : null,
            IsPublic = type.IsPublic(),
            ShowsInternalTypes = !SignatureTypes(type).All(SymbolExtensions.IsPublic),
            Fault = faults.FirstOrDefault(),
        };
    }

    /// <summary>A setting that the constructor captures has neither a name nor a property, and counts as constant.</summary>
    private static bool CanChange(IFieldSymbol field) =>
        field is { IsStatic: false, IsReadOnly: false } && (field.CanBeReferencedByName || field.AssociatedSymbol is not null);

    private static IEnumerable<ITypeSymbol> SignatureTypes(INamedTypeSymbol type) => type.GetMembers().OfType<IMethodSymbol>()
        .Where(static method => method.DeclaredAccessibility == Accessibility.Public)
        .SelectMany(TypesAskedFor);

    private static IEnumerable<ITypeSymbol> TypesAskedFor(IMethodSymbol method) => method.MethodKind == MethodKind.Constructor
        ? method.Parameters.Select(static parameter => parameter.Type)
        : method.TypeParameters.SelectMany(static one => one.ConstraintTypes).Where(static constraint => !constraint.IsContract());

    private static void CheckShape(INamedTypeSymbol type, List<string> faults)
    {
        if (type.GetMembers().Any(static member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true }))
            faults.Add($"{type.Name} must have no required members, since only its constructor is called");

        var number = type.TypeParameters.FirstOrDefault();
        if (type.AllInterfaces.FirstOrDefault(contract => contract.IsContract() && !HookReader.IsOver(contract, number)) is { } odd)
            faults.Add($"{type.Name} must implement {odd.Name} for its own number type");
        if (type.Arity is not (1 or 2) || (type.Arity == 2 && !IsDimension(type.TypeParameters[1])))
            faults.Add($"{type.Name} must have a type parameter for the number type, and at most one more, constrained to IDimension");
        else if (!AcceptsAnyNumber(type.TypeParameters[0]))
            faults.Add($"{type.Name} may ask no more of its number type than 'unmanaged, IFloatingPointIeee754<T>'");

        for (var scope = type; scope is not null; scope = scope.ContainingType)
        {
            if (scope.IsFileLocal || scope.DeclaredAccessibility is not (Accessibility.Public or Accessibility.Internal))
                faults.Add($"{scope.Name} must be public or internal");
            if (scope.ContainingType is { IsGenericType: true })
                faults.Add($"{type.Name} must not be nested in a generic type");
        }
    }

    private static bool IsDimension(ITypeParameterSymbol parameter) =>
        !parameter.HasReferenceTypeConstraint && parameter.ConstraintTypes is [var only] && only.Is(KnownTypes.Dimension);

    private static bool AcceptsAnyNumber(ITypeParameterSymbol parameter) =>
        !parameter.HasReferenceTypeConstraint && parameter.ConstraintTypes.All(constraint =>
            constraint.ContainingAssembly?.GetTypeByMetadataName("System.Numerics.IFloatingPointIeee754`1") is { } floating
            && floating.Construct(parameter) is var number
            && number.AllInterfaces.Append(number).Any(implied => SymbolEqualityComparer.Default.Equals(implied, constraint)));
}
