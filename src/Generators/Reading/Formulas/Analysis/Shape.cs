using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

[Flags]
internal enum Traits
{
    None = 0,

    /// <summary>A real that depends on the variables.</summary>
    Varies = 1,

    /// <summary>A span of the variables themselves.</summary>
    Point = 2,

    /// <summary>Memory that outlives the row: the model's, or a static field's.</summary>
    Shared = 4,

    /// <summary>An object that code without source made for this row. What it refers to is not known.</summary>
    Foreign = 8,
    Null = 16,

    /// <summary>What generated code can only hold as a plain object.</summary>
    Plain = Shared | Foreign,
    Unknown = Plain | Null,
}

/// <summary>All that a value may be, on any path and in any row.</summary>
/// <param name="Traits">What it may be, apart from an object of the region.</param>
/// <param name="Made">The objects from the source's own <c>new</c> that it may refer to.</param>
/// <param name="Parts">The shapes of a struct's parts. Without them, each part has the traits.</param>
internal sealed record Shape(Traits Traits, Region? Made = null, Shape[]? Parts = null)
{
    public static readonly Shape None = new(Traits.None), Varying = new(Traits.Varies), Shared = new(Traits.Shared | Traits.Null);
    public static readonly Shape Foreign = new(Traits.Foreign), Null = new(Traits.Null), Unknown = new(Traits.Unknown);

    public Region? Region => Made?.Root;

    /// <summary>Whether the variables can be reached from it.</summary>
    public bool Carries => Any(static one => one.Has(Traits.Varies | Traits.Point) || one.Region is { Carries: true });

    /// <summary>Whether some of it is held as terms and scratch, and not as what C# would make.</summary>
    public bool IsLive => Any(static one => one.Has(Traits.Varies | Traits.Point) || one.Region is { IsOpen: true });

    /// <summary>Whether it may hold an object that the row made, and so may change while the row runs.</summary>
    public bool MayBeMade => Any(static one => one.Has(Traits.Foreign) || one.Region is { IsMadeByRow: true });

    public bool Has(Traits traits) => (Traits & traits) != 0;

    /// <summary>Whether a test holds for it, or for a part at any depth.</summary>
    public bool Any(Func<Shape, bool> test) => test(this) || (Parts is { } parts && Array.Exists(parts, part => part.Any(test)));

    public Shape Part(int position) => Parts is { } parts && position < parts.Length ? parts[position] : new Shape(Traits);

    /// <summary>The shape without what a value of the type cannot be.</summary>
    public Shape As(ITypeSymbol? type) => type switch
    {
        null => this,
        _ when type.IsReal() => Has(Traits.Varies) ? Varying : None,
        _ when type.IsInert() || (type.IsUnmanagedType && !type.IsRefLikeType && Parts is null) => None,
        _ => this,
    };

    /// <summary>The shape of the same value, had it been computed from data alone.</summary>
    public Shape Constant() => new(Traits & ~Traits.Varies, Made, Parts?.Select(static part => part.Constant()).ToArray());
}
