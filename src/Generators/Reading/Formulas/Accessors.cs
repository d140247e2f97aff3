using System.Globalization;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Lets inlined code reach the private members of its own class, such as a table of coefficients. The runtime binds each
/// accessor to its member, without reflection.
/// </summary>
internal sealed class Accessors(Project project)
{
    private const string Services = "global::System.Runtime.CompilerServices.";

    private static readonly SymbolDisplayFormat ParameterFormat = SymbolDisplayFormat.FullyQualifiedFormat
        .WithMemberOptions(SymbolDisplayMemberOptions.IncludeContainingType)
        .WithParameterOptions(SymbolDisplayParameterOptions.IncludeModifiers | SymbolDisplayParameterOptions.IncludeType
            | SymbolDisplayParameterOptions.IncludeName | SymbolDisplayParameterOptions.IncludeDefaultValue);

    private readonly Dictionary<ISymbol, string> _names = new(SymbolEqualityComparer.Default);

    public List<string> Declarations { get; } = [];

    /// <summary>The method that reads a field or a property, or calls a method. It takes the owner first, or <c>default</c>.</summary>
    public string? For(ISymbol member)
    {
        member = (member as IPropertySymbol)?.GetMethod ?? member;
        if (_names.TryGetValue(member, out string? name))
            return name;

        if (Owner(member) is not { } owner || Signature(member) is not var (kind, target, result, parameters))
            return null;

        name = "FormulaHidden" + _names.Count.ToString(CultureInfo.InvariantCulture);
        _names[member] = name;
        Declarations.Add($"[{Services}UnsafeAccessor({Services}UnsafeAccessorKind.{(member.IsStatic ? "Static" : "")}{kind}, Name = \"{target}\")]");
        Declarations.Add($"private static extern {result} {name}({string.Join(", ", parameters.Prepend(owner + " formulaOwner"))});");
        return name;
    }

    private static string RuntimeName(INamedTypeSymbol type) => type switch
    {
        { ContainingType: { } outer } => $"{RuntimeName(outer)}+{type.MetadataName}",
        { ContainingNamespace.IsGlobalNamespace: true } => type.MetadataName,
        _ => $"{type.ContainingNamespace.ToDisplayString().Replace("@", "")}.{type.MetadataName}",
    };

    private string? Owner(ISymbol member) => member.ContainingType switch
    {
        { IsGenericType: true } or { TypeKind: TypeKind.Interface } or { DeclaringSyntaxReferences.IsEmpty: true } => null,
        _ when project.Host.IsGenericType || member is { IsVirtual: true } or { IsAbstract: true } or { IsOverride: true } => null,
        var type when !project.CanName(type) => null,
        { IsStatic: true } type => $"[{Services}UnsafeAccessorType(\"{RuntimeName(type)}\")] object",
        { IsValueType: true } type when !member.IsStatic =>
            member is IMethodSymbol { IsReadOnly: false } && !type.IsReadOnly ? null : "in " + type.FullName(),
        var type => type.FullName(),
    };

    private (string Kind, string Target, string Result, string[] Parameters)? Signature(ISymbol member) => member switch
    {
        IFieldSymbol { IsFixedSizeBuffer: false, IsVolatile: false, RefKind: RefKind.None } field when project.CanName(field.Type) =>
            ("Field", field.Name, "ref " + field.Type.FullName(), []),
        IParameterSymbol parameter when project.CanName(parameter.Type) => ("Field", parameter.CaptureName(), "ref " + parameter.Type.FullName(), []),
        IMethodSymbol { IsGenericMethod: false, RefKind: RefKind.None, MethodKind: MethodKind.Ordinary or MethodKind.PropertyGet } method
            when method.Parameters.Select(static one => one.Type).Append(method.ReturnType).All(project.CanName) =>
            ("Method", method.Name, method.ReturnType.FullName(), [.. method.Parameters.Select(static one => one.ToDisplayString(ParameterFormat))]),
        _ => null,
    };
}
