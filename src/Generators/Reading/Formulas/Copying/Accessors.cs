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
            | SymbolDisplayParameterOptions.IncludeName);

    private static readonly SymbolDisplayFormat ConstraintFormat =
        SymbolDisplayFormat.FullyQualifiedFormat.AddGenericsOptions(SymbolDisplayGenericsOptions.IncludeTypeConstraints);

    private readonly Dictionary<ISymbol, string> _names = new(SymbolEqualityComparer.Default);

    public List<string> Declarations { get; } = [];

    public bool CanReach(ISymbol member) => !project.Host.IsGenericType && member.ContainingType switch
    {
        { TypeKind: TypeKind.Interface } or { IsExtension: true } or { ContainingType.IsGenericType: true } => false,
        var type when !type.IsInSource() || !type.TypeArguments.All(project.CanName) => false,
        var type when !project.CanName(type) && !(member.IsStatic && type.IsReferenceType) => false,
        var type => member switch
        {
            IFieldSymbol field => field is { IsFixedSizeBuffer: false, IsVolatile: false, RefKind: RefKind.None } && project.CanName(field.Type),
            IMethodSymbol method => CanCall(method) && (method.IsStatic || !type.IsMutableStruct() || method.IsReadOnly || IsConstructor(method)),
            _ => false,
        },
    };

    /// <summary>
    /// The method that gives a field by reference, or calls a method. But for a constructor, it takes the owner or <c>default</c> first.
    /// </summary>
    public string? For(ISymbol member)
    {
        if (!CanReach(member))
            return null;

        if (!_names.TryGetValue(member.OriginalDefinition, out string? name))
        {
            name = NewName(member.OriginalDefinition);
            Declare(member.OriginalDefinition, name);
        }

        return member.ContainingType.IsGenericType ? $"{name}{Arguments(member.ContainingType)}.Reach" : name;
    }

    /// <summary>A generic method that uses a static member of an interface, which C# lets only a type parameter do.</summary>
    public string? Through(ITypeParameterSymbol parameter, ISymbol member)
    {
        var method = (member as IPropertySymbol)?.GetMethod ?? member as IMethodSymbol;
        bool IsKnown(ITypeSymbol type) => type.IsSame(parameter) || project.CanName(type);
        if (method is not { IsGenericMethod: false } || project.Host.IsGenericType || !member.ContainingType.TypeArguments.All(IsKnown))
            return null;

        if (!_names.TryGetValue(member, out string? name))
        {
            name = NewName(member);
            string self = parameter.FullName(), constraint = member.ContainingType.FullName();
            string list = string.Join(", ", method.Parameters.Select(static one => one.ToDisplayString(ParameterFormat)));
            var passed = method.Parameters.Select(Passed);
            Declarations.Add($"private static {method.ReturnType.FullName()} {name}<{self}>({list}) where {self} : {constraint}");
            Declarations.Add($"    => {self}.{member.Name.Escaped()}{(member is IPropertySymbol ? "" : $"({string.Join(", ", passed)})")};");
        }

        return name;
    }

    private static string Passed(IParameterSymbol parameter) => parameter.RefKind switch
    {
        RefKind.Out => "out " + parameter.Name.Escaped(),
        RefKind.Ref => "ref " + parameter.Name.Escaped(),
        _ => parameter.Name.Escaped(),
    };

    private static bool IsConstructor(ISymbol member) => member is IMethodSymbol { MethodKind: MethodKind.Constructor };

    private static string Arguments(INamedTypeSymbol type) => $"<{string.Join(", ", type.TypeArguments.Select(static one => one.FullName()))}>";

    private static string Positions(int count)
    {
        var positions = Enumerable.Range(0, count).Select(static position => FormattableString.Invariant($"[!{position}]"));
        return count == 0 ? "" : $"[{string.Join(",", positions)}]";
    }

    private static string RuntimeName(INamedTypeSymbol type) => type switch
    {
        { ContainingType: { } outer } => $"{RuntimeName(outer)}+{type.MetadataName}",
        { ContainingNamespace.IsGlobalNamespace: true } => type.MetadataName,
        _ => $"{type.ContainingNamespace.ToDisplayString().Replace("@", "")}.{type.MetadataName}",
    };

    /// <summary>A class that cannot be a parameter's type is named in text, with its type parameters by position.</summary>
    private string Owner(ISymbol member) => member.ContainingType switch
    {
        var type when type.IsStatic || (!type.IsGenericType && !project.CanName(type)) =>
            $"[{Services}UnsafeAccessorType(\"{RuntimeName(type)}{Positions(type.Arity)}\")] object",
        { IsValueType: true } type when !member.IsStatic => "in " + type.FullName(),
        var type => type.FullName(),
    };

    private string NewName(ISymbol member) => _names[member] = "FormulaHidden" + _names.Count.ToString(CultureInfo.InvariantCulture);

    private bool CanCall(IMethodSymbol method) =>
        method is { IsGenericMethod: false, RefKind: RefKind.None }
        && method.MethodKind is MethodKind.Ordinary or MethodKind.PropertyGet or MethodKind.PropertySet or MethodKind.Constructor
        && method.Parameters.Select(static one => one.Type).Append(method.ReturnType).All(project.CanName);

    /// <summary>The runtime wants the accessor of a generic type's member in a class with the same type parameters.</summary>
    private void Declare(ISymbol member, string name)
    {
        var type = member.ContainingType;
        var parameters = (member as IMethodSymbol)?.Parameters.Select(static one => one.ToDisplayString(ParameterFormat)) ?? [];
        var (kind, result) = member switch
        {
            IFieldSymbol field => ("Field", "ref " + field.Type.FullName()),
            _ when IsConstructor(member) => ("Constructor", type.FullName()),
            _ => ("Method", ((IMethodSymbol)member).ReturnType.FullName()),
        };
        string target = IsConstructor(member) ? "" : $", Name = \"{member.Name}\"";
        string list = string.Join(", ", IsConstructor(member) ? parameters : parameters.Prepend(Owner(member) + " formulaOwner"));
        string attribute = $"[{Services}UnsafeAccessor({Services}UnsafeAccessorKind.{(member.IsStatic ? "Static" : "")}{kind}{target})]";
        if (!type.IsGenericType)
        {
            Declarations.AddRange([attribute, $"private static extern {result} {name}({list});"]);
            return;
        }

        string constraints = type.ToDisplayString(ConstraintFormat).Substring(type.FullName().Length);
        Declarations.Add($"private static class {name}{Arguments(type)}{constraints}");
        Declarations.AddRange(["{", "    " + attribute, $"    public static extern {result} Reach({list});", "}"]);
    }
}
