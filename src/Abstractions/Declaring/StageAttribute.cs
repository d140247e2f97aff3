namespace Composable.Authoring;

/// <summary>Tells the generator where a stage stands in the loop.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class StageAttribute(Phase phase, string comment) : Attribute
{
    public Phase Phase { get; } = phase;

    /// <summary>What the generated code says above the stage's calls.</summary>
    public string Comment { get; } = comment;

    public StageFlow Flow { get; set; }

    /// <summary>A property of the state that must be true for the stage to run.</summary>
    public string? When { get; set; }

    /// <summary>Whether a hook in this stage makes an epoch many steps long.</summary>
    public bool Repeats { get; set; }

    /// <summary>Whether the stage also runs when the caller supplies the batches.</summary>
    public bool Online { get; set; }

    /// <summary>The tasks for which a solver is incomplete without a hook in this stage.</summary>
    public SolverTasks RequiredBy { get; set; }
}
