using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A local, a parameter, a result, or a field of a region: all that it ever holds.</summary>
/// <param name="owner">The scope that declares it.</param>
/// <param name="type">Its type.</param>
internal sealed class Variable(Scope? owner, ITypeSymbol? type)
{
    public Scope? Owner => owner;

    public ITypeSymbol? Type => type;

    public Shape Shape { get; set; } = Shape.None;

    /// <summary>The first write after it got its first value, directly or through a reference.</summary>
    public IOperation? AssignedAt { get; set; }

    public bool IsAssigned => AssignedAt is not null;

    /// <summary>Whether a lambda or a local function uses it.</summary>
    public bool IsCaptured { get; set; }

    /// <summary>Whether plain code keeps a reference to it, so that it must live in an object as it does in C#.</summary>
    public bool IsBoxed { get; set; }
}

/// <summary>Something that the analysis can read or write. A write names the operation that does it.</summary>
internal sealed record Place(Func<Shape> Read, Action<Shape, IOperation> Write)
{
    /// <summary>A temporary, to which a write is lost.</summary>
    public static Place Of(Shape shape) => new(() => shape, static (_, _) => { });
}
