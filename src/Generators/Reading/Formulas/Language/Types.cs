using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What the compiler makes of C#'s types.</summary>
internal static class Types
{
    private static readonly string[] MathTypes = ["System.Math", "System.MathF", "System.Double", "System.Single", "Composable.StableMath"];

    private static readonly string[] RuledTypes =
        ["Composable.MatrixMath", "Composable.Robust", "Composable.Roots", "Composable.StableMath", "Composable.Authoring.RootSearch"];

    public static Kind Holds(this ITypeSymbol? type) => type?.SpecialType switch
    {
        SpecialType.System_Double or SpecialType.System_Single => Kind.Real,
        SpecialType.System_Int32 => Kind.Integer,
        SpecialType.System_Boolean => Kind.Flag,
        _ => Kind.Object,
    };

    public static bool IsSame(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool IsReal(this ITypeSymbol? type) => type.Holds() == Kind.Real;

    public static bool IsFloat(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Single;

    public static bool IsWholeNumber(this ITypeSymbol? type) =>
        type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    /// <summary>Whether it is a real, a whole number or a flag: a type whose operators are the processor's.</summary>
    public static bool IsNumber(this ITypeSymbol? type) => type.Holds() != Kind.Object || type.IsWholeNumber();

    public static bool IsVoid(this ITypeSymbol? type) => type is null or { SpecialType: SpecialType.System_Void };

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    /// <summary>The T of a nullable value type, or else the type itself.</summary>
    public static ITypeSymbol Underlying(this ITypeSymbol type) => type.IsNullable() ? ((INamedTypeSymbol)type).TypeArguments[0] : type;

    /// <summary>Whether a value has no identity, no parts and no derivative.</summary>
    public static bool IsInert(this ITypeSymbol? type) => !type.IsReal()
        && type is { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_UIntPtr } or { TypeKind: TypeKind.Enum };

    /// <summary>Whether a call on a variable of this type may change the variable itself.</summary>
    public static bool IsMutableStruct(this ITypeSymbol type) =>
        type is { IsValueType: true, IsReadOnly: false } && !type.IsReal() && !type.IsInert();

    public static bool IsSpan(this ITypeSymbol? type) => type.Is("System.Span") || type.Is("System.ReadOnlySpan");

    public static bool IsList(this ITypeSymbol? type) => type.Is("System.Collections.Generic.List");

    public static bool IsMath(this IMethodSymbol method) => method.IsStatic && MathTypes.Any(method.ContainingType.Is);

    /// <summary>An editor shows the source of a referenced project too, but the library's types with rules never count as the user's.</summary>
    public static bool IsInSource(this ISymbol symbol) => symbol.OriginalDefinition.Locations.Any(static place => place.IsInSource)
        && !Array.Exists(RuledTypes, (symbol as ITypeSymbol ?? symbol.ContainingType).Is);

    /// <summary>The type of the elements of an array or a span.</summary>
    public static ITypeSymbol? Element(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol named when named.IsSpan() => named.TypeArguments[0],
        _ => null,
    };

    /// <summary>The type of what an array, a span or a sequence yields.</summary>
    public static ITypeSymbol? Item(this ITypeSymbol? type) => type.Element() ?? type?.AllInterfaces.Prepend(type).OfType<INamedTypeSymbol>()
        .FirstOrDefault(static one => one.Is("System.Collections.Generic.IEnumerable"))?.TypeArguments[0];

    public static int Rank(this ITypeSymbol? type) => (type as IArrayTypeSymbol)?.Rank ?? 1;

    /// <summary>Whether it is an array or a span of double, float or int, whose elements are loaded and not left to plain code.</summary>
    public static bool HasView(this ITypeSymbol? type) => type.Element().Holds() is Kind.Real or Kind.Integer && type.Rank() <= 2;

    /// <summary>Whether it is one of the interfaces through which an array or a list is only counted, indexed or enumerated.</summary>
    public static bool IsCollectionInterface(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType
        is SpecialType.System_Collections_Generic_IEnumerable_T or SpecialType.System_Collections_Generic_IList_T
        or SpecialType.System_Collections_Generic_ICollection_T or SpecialType.System_Collections_Generic_IReadOnlyList_T
        or SpecialType.System_Collections_Generic_IReadOnlyCollection_T;

    /// <summary>A class and those that it derives from, short of <c>object</c>.</summary>
    public static IEnumerable<INamedTypeSymbol> Lineage(this ITypeSymbol type)
    {
        var one = type as INamedTypeSymbol;
        while (one is { SpecialType: not (SpecialType.System_Object or SpecialType.System_ValueType) })
        {
            yield return one;
            one = one.BaseType;
        }
    }

    /// <summary>The text that a leaf or a variable of this type carries.</summary>
    public static string Label(this ITypeSymbol type) =>
        type.Holds() != Kind.Object ? "" : (type.IsRefLikeType ? Vectorizing.StackOnly : "") + type.FullName();
}
