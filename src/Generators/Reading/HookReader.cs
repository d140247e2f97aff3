using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading;

internal static class HookReader
{
    public static EquatableList<Hook> ReadAll(INamedTypeSymbol component, List<string> faults) =>
    [
        .. component.GetMembers().OfType<IMethodSymbol>()
            .Select(method => method.FindAttribute(KnownTypes.Hook) is { } hook ? Read(method, hook, faults) : null)
            .OfType<Hook>(),
    ];

    private static Hook Read(IMethodSymbol method, AttributeData hook, List<string> faults)
    {
        bool returnsBool = method.ReturnType.SpecialType == SpecialType.System_Boolean;
        if (method.DeclaredAccessibility != Accessibility.Public || method.MethodKind != MethodKind.Ordinary)
            faults.Add($"the hook {method.Name} must be a public method");
        if (!method.ReturnsVoid && !returnsBool)
            faults.Add($"the hook {method.Name} must return void or bool");
        if (method.TypeParameters.Any(type => method.Parameters.Count(parameter => SymbolEqualityComparer.Default.Equals(parameter.Type, type)) != 1))
            faults.Add($"each type parameter of the hook {method.Name} must be the type of one parameter");
        if (method.ContainingType.GetMembers(method.Name).Length > 1)
            faults.Add($"the hook {method.Name} must not be overloaded");

        var parameters = method.Parameters.Select(ReadParameter).ToList();
        if (parameters.IndexOf(null) is >= 0 and var bad)
        {
            faults.Add($"the parameter '{method.Parameters[bad].Name}' of the hook {method.Name} must be a ref to SolverState<T>, "
                + "or to a type parameter whose only constraints are interfaces of an objective or [Contract] interfaces");
        }

        return new Hook(
            method.Name.Escaped(),
            hook.Positional(0) as int? ?? 0,
            method.IsStatic,
            returnsBool,
            [.. parameters.OfType<HookParameter>()],
            [.. hook.NamedTypes("With").Select(static type => ContractReader.Read(type).Id)]);
    }

    private static HookParameter? ReadParameter(IParameterSymbol parameter)
    {
        if (parameter.RefKind != RefKind.Ref)
            return null;

        var number = parameter.ContainingType.TypeParameters.FirstOrDefault();
        if (parameter.Type.Is(KnownTypes.State))
            return IsOver(parameter.Type, number) ? new StateParameter() : null;

        if (parameter.Type is not ITypeParameterSymbol
            {
                TypeParameterKind: TypeParameterKind.Method,
                ConstraintTypes: { IsEmpty: false } constraints,
                HasReferenceTypeConstraint: false,
                HasConstructorConstraint: false,
                HasUnmanagedTypeConstraint: false,
            } type
            || !constraints.All(constraint => constraint.TypeKind == TypeKind.Interface && IsOver(constraint, number)))
        {
            return null;
        }

        if (constraints.All(ContractReader.IsContract))
            return new ComponentParameter([.. constraints.Select(ContractReader.Read)]);

        return constraints.Any(ContractReader.IsContract) || type.HasValueTypeConstraint
            ? null
            : new ObjectiveParameter([.. constraints.Select(static constraint => constraint.FullNameWithoutTypeArguments()
                + (constraint is INamedTypeSymbol { Arity: 1 } ? $"<{ObjectiveParameter.NumberType}>" : ""))]);
    }

    /// <summary>Whether a type is not generic, or generic in the component's number type alone.</summary>
    public static bool IsOver(ITypeSymbol type, ITypeParameterSymbol? number) =>
        type is INamedTypeSymbol { ContainingType: null or { IsGenericType: false } } named
        && (named.Arity == 0 || (named.TypeArguments is [var only] && SymbolEqualityComparer.Default.Equals(only, number)));
}
