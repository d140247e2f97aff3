namespace Composable.Generators.Model;

/// <summary>What the referenced assemblies say about slots, stages and defaults.</summary>
/// <param name="Slots">The slots, in order.</param>
/// <param name="Stages">The stages, in order.</param>
/// <param name="Defaults">The candidates for empty slots.</param>
/// <param name="Known">The components that a diagnostic can suggest.</param>
internal sealed record Catalog(
    EquatableList<SlotInfo> Slots,
    EquatableList<StageInfo> Stages,
    EquatableList<DefaultComponent> Defaults,
    EquatableList<Component> Known)
{
    public string SlotName(int slot) => Slots.FirstOrDefault(info => info.Value == slot)?.Name ?? "unknown";
}

internal sealed record SlotInfo(int Value, string Name);

internal sealed record StageInfo(
    int Value, string Name, Phase Phase, string Comment, StageFlow Flow, string? When, bool Repeats, bool Online, SolverTasks RequiredBy);

internal sealed record DefaultComponent(Component Component, int Priority, Contract? Suits);
