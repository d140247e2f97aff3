using Composable.Generators.Model;

namespace Composable.Generators.Planning;

/// <summary>Everything that the emitter writes, with nothing left to decide.</summary>
/// <param name="Recipe">The parts.</param>
/// <param name="Stages">The stages that have calls, in order.</param>
/// <param name="Capabilities">The interfaces that the objective must implement.</param>
internal sealed record SolverPlan(Recipe Recipe, EquatableList<PlannedStage> Stages, EquatableList<string> Capabilities)
{
    public bool HasInnerLoop => Stages.Any(static stage => stage.Info.Repeats);
}

/// <param name="Info">The stage.</param>
/// <param name="Calls">Its calls as expressions, in slot order.</param>
internal sealed record PlannedStage(StageInfo Info, EquatableList<string> Calls);
