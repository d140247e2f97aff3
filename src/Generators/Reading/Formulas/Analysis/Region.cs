using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

internal enum RegionKind
{
    /// <summary>Arrays, and what <c>stackalloc</c> gives.</summary>
    Array,
    List,
    Object,
    Delegate,

    /// <summary>LINQ queries that have not run yet.</summary>
    Query,
}

/// <summary>A lambda or a method group, as one scope makes it.</summary>
/// <param name="Method">What it calls.</param>
/// <param name="Callee">The source of that, if there is any.</param>
/// <param name="Outer">The scope whose locals it sees.</param>
/// <param name="Receiver">The object of a method group.</param>
internal sealed record Closure(IMethodSymbol Method, Callee? Callee, Scope? Outer, Variable? Receiver);

/// <summary>
/// The objects from some places in the source. Regions that can meet in one variable are merged, so they get one layout.
/// </summary>
/// <param name="kind">What its objects are.</param>
/// <param name="type">The type of the first.</param>
/// <param name="origin">The expression that makes the first.</param>
/// <param name="maker">The scope of that expression.</param>
internal sealed class Region(RegionKind kind, ITypeSymbol type, SyntaxNode origin, Scope maker)
{
    private Region? _merged;

    public Region Root => _merged is null ? this : _merged = _merged.Root;

    public RegionKind Kind => kind;

    public ITypeSymbol Type => type;

    public SyntaxNode Origin => origin;

    /// <summary>The one scope that makes its objects, if there is only one.</summary>
    public Scope? Maker { get; set; } = maker;

    /// <summary>The elements of an array, a list or a query.</summary>
    public Variable Items { get; } = new(null, kind is RegionKind.Object or RegionKind.Delegate ? null : type.Item());

    public Dictionary<ISymbol, Variable> Fields { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The exact types of its objects.</summary>
    public List<ITypeSymbol> Types { get; } = kind == RegionKind.Object ? [type] : [];

    public List<Closure> Closures { get; } = [];

    /// <summary>Whether the variables can be reached from it.</summary>
    public bool Carries { get; set; }

    /// <summary>Why its objects must be those of C#: plain code uses them.</summary>
    public Refusal? Escape { get; set; }

    /// <summary>False only for the object in a read-only field, which has a region so that its type is known.</summary>
    public bool IsMadeByRow { get; set; } = true;

    public bool IsShared { get; set; }

    /// <summary>Whether code without source may have put things into it.</summary>
    public bool HoldsUnknown { get; set; }

    /// <summary>Whether it is held in scratch and terms. Arrays of reals are even for data, since that allocates nothing.</summary>
    public bool IsOpen => Escape is null && (Carries || HoldsReals);

    public bool HoldsReals => kind == RegionKind.Array && Items.Type.IsReal();

    public void MergeInto(Region other) => _merged = other;
}
