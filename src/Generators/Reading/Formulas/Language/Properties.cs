using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The properties of .NET's own types that have rules.</summary>
internal enum Property
{
    None,

    /// <summary>The length of an array, a span or a list, whether that is 0, or whether a nullable value has one.</summary>
    Size,

    /// <summary>The indexer of a span or a list.</summary>
    Item,

    /// <summary>The value of a nullable value.</summary>
    Content,

    /// <summary>A number of generic math, such as <c>T.One</c>.</summary>
    Constant,
}

internal static class Properties
{
    /// <param name="property">The property.</param>
    /// <param name="owner">What it is read from. A class of the user's may stand behind an interface of lists.</param>
    /// <param name="ownerType">The static type of that.</param>
    public static Property Classify(IPropertySymbol property, Shape owner, ITypeSymbol? ownerType)
    {
        bool isArray = ownerType is IArrayTypeSymbol;
        var type = property.ContainingType;
        bool isCollection = type.IsCollectionInterface() && owner.Region?.Kind != RegionKind.Object;
        bool holdsItems = type.IsSpan() || type.IsList() || (type.Is("System.Array") && isArray) || isCollection;
        return property.Name switch
        {
            "Length" or "Count" or "IsEmpty" when holdsItems => Property.Size,
            "Rank" or "LongLength" when holdsItems => Property.Size,
            "this[]" when holdsItems => Property.Item,
            "HasValue" when type.IsNullable() => Property.Size,
            "Value" when type.IsNullable() => Property.Content,
            _ => Constant(property) is null ? Property.None : Property.Constant,
        };
    }

    /// <summary>The value of a static property of generic math, for a type of numbers.</summary>
    public static double? Constant(IPropertySymbol property) =>
        !(property is { IsStatic: true, ContainingType.TypeKind: TypeKind.Interface } && Library.IsOfRuntime(property) && property.Type.IsNumber())
            ? null
            : property.Name switch
            {
                "Zero" or "AdditiveIdentity" => 0,
                "One" or "MultiplicativeIdentity" => 1,
                "NegativeOne" => -1,
                "E" => Math.E,
                "Pi" => Math.PI,
                "Tau" => 2 * Math.PI,
                "NaN" => double.NaN,
                "PositiveInfinity" => double.PositiveInfinity,
                "NegativeInfinity" => double.NegativeInfinity,
                _ => null,
            };

    /// <summary>An override may leave one accessor to its base.</summary>
    public static IMethodSymbol? Getter(IPropertySymbol? property) =>
        property is null ? null : property.GetMethod ?? Getter(property.OverriddenProperty);

    public static IMethodSymbol? Setter(IPropertySymbol? property) =>
        property is null ? null : property.SetMethod ?? Setter(property.OverriddenProperty);
}
