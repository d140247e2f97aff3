using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What the compiler makes of C#'s types.</summary>
internal static class Types
{
    private static readonly string[] MathTypes = ["System.Math", "System.MathF", "System.Double", "System.Single", "Composable.StableMath"];

    public static Kind Holds(this ITypeSymbol? type) => type?.SpecialType switch
    {
        SpecialType.System_Double or SpecialType.System_Single => Kind.Real,
        SpecialType.System_Int32 => Kind.Integer,
        SpecialType.System_Boolean => Kind.Flag,
        _ => Kind.Object,
    };

    public static bool IsReal(this ITypeSymbol? type) => type.Holds() == Kind.Real;

    public static bool IsFloat(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Single;

    public static bool IsWholeNumber(this ITypeSymbol? type) =>
        type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    /// <summary>Whether a value has no identity and nothing in it can change.</summary>
    public static bool IsPrimitive(this ITypeSymbol? type) => type switch
    {
        { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_String } or { TypeKind: TypeKind.Enum } => true,
        INamedTypeSymbol { IsTupleType: true } tuple => tuple.TupleElements.All(static item => item.Type.IsPrimitive()),
        INamedTypeSymbol named => named.IsNullable() && named.TypeArguments[0].IsPrimitive(),
        _ => false,
    };

    /// <summary>Whether a call on a variable of this type may change the variable itself.</summary>
    public static bool IsMutableStruct(this ITypeSymbol type) =>
        type is { IsValueType: true, IsReadOnly: false, IsTupleType: false } && !type.IsPrimitive();

    public static bool IsSpan(this ITypeSymbol? type) => type.Is("System.Span") || type.Is("System.ReadOnlySpan");

    public static bool IsMath(this IMethodSymbol method) => MathTypes.Any(method.ContainingType.Is);

    public static ITypeSymbol? Element(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol { Rank: <= 2 } array => array.ElementType,
        INamedTypeSymbol named when named.IsSpan() => named.TypeArguments[0],
        _ => null,
    };

    /// <summary>Whether it is an array or a span of double, float or int, whose elements are loaded and not left to plain code.</summary>
    public static bool HasView(this ITypeSymbol? type) => type.Element().Holds() is Kind.Real or Kind.Integer;

    /// <summary>Whether it is a list of reals, or one of the interfaces that lists and arrays share.</summary>
    public static bool IsSequenceOfReals(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { TypeArguments: [var element] }
        && type.Name is "List" or "IList" or "IReadOnlyList" or "IReadOnlyCollection" or "IEnumerable"
        && element.IsReal() && type.ContainingNamespace.ToDisplayString() == "System.Collections.Generic";

    public static bool IsJagged(this ITypeSymbol? type) =>
        type is IArrayTypeSymbol { Rank: 1, ElementType: IArrayTypeSymbol { Rank: 1 } row } && row.ElementType.IsReal();

    public static ITypeSymbol[]? TupleItems(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { IsTupleType: true } tuple ? [.. tuple.TupleElements.Select(static item => item.Type)] : null;

    /// <summary>The text that a leaf or a variable of this type carries.</summary>
    public static string Label(this ITypeSymbol type) =>
        type.Holds() != Kind.Object ? "" : (type.IsRefLikeType ? Vectorizing.StackOnly : "") + type.FullName();
}
