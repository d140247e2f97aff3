namespace Composable.Generators.Model;

/// <summary>An attribute and the struct that it points to.</summary>
internal sealed record Component
{
    /// <summary>The attribute as a user types it, without its suffix.</summary>
    public required string Name { get; init; }

    public required string AttributeType { get; init; }

    public int Slot { get; init; }

    public SolverTasks Tasks { get; init; }

    public bool IsOnline { get; init; }

    public string Description { get; init; } = "";

    /// <summary>The struct's full name without type arguments.</summary>
    public string StructType { get; init; } = "";

    public bool TakesDimension { get; init; }

    public EquatableList<Setting> Settings { get; init; }

    public EquatableList<Hook> Hooks { get; init; }

    /// <summary>The ids of the contracts that the struct implements.</summary>
    public EquatableList<string> Provides { get; init; }

    public EquatableList<Relation> Requires { get; init; }

    public EquatableList<Relation> Conflicts { get; init; }

    public EquatableList<Relation> Cautions { get; init; }

    /// <summary>A field in which the struct can learn something, if it has one.</summary>
    public string? StateField { get; init; }

    /// <summary>Whether the struct can be named from any assembly.</summary>
    public bool IsPublic { get; init; }

    /// <summary>Whether it puts a type that is not public in the solver's signatures: an option's, or a capability.</summary>
    public bool ShowsInternalTypes { get; init; }

    /// <summary>Why the component cannot be used, if it cannot.</summary>
    public string? Fault { get; init; }
}

internal sealed record Contract(string Id, string Description);

internal sealed record Relation(Contract Contract, string Reason);
