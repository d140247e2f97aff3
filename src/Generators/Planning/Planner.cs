using Composable.Generators.Checking;
using Composable.Generators.Model;

namespace Composable.Generators.Planning;

internal static class Planner
{
    public static SolverPlan Plan(Recipe recipe)
    {
        var combination = new Combination([.. recipe.Members.Select(static member => member.Part)]);
        var hooks = recipe.Members
            .SelectMany(member => combination.ActiveHooks(member.Part).Select(hook => (Member: member, Hook: hook)))
            .ToLookup(static use => use.Hook.Stage);

        // Gated stages can never run without a gate.
        bool hasGate = recipe.Stages.Any(stage => stage.Flow == StageFlow.Gate && hooks[stage.Value].Any());
        var stages = recipe.Stages.Where(stage => hooks[stage.Value].Any() && (hasGate || stage.Flow != StageFlow.Gated)).ToList();

        var capabilities = stages.SelectMany(stage => hooks[stage.Value])
            .SelectMany(static use => use.Hook.Parameters.OfType<ObjectiveParameter>())
            .SelectMany(static parameter => parameter.Capabilities);

        PlannedStage WithCalls(StageInfo stage) =>
            new(stage, [.. hooks[stage.Value].Select(use => Call(use.Member, use.Hook, recipe, combination))]);
        return new SolverPlan(recipe, [.. stages.Select(WithCalls)], [.. capabilities.Distinct()]);
    }

    private static string Call(Member member, Hook hook, Recipe recipe, Combination combination)
    {
        string SlotOf(Part? part) => recipe.Members.First(candidate => ReferenceEquals(candidate.Part, part)).Slot;
        var arguments = hook.Parameters.Select(parameter => parameter switch
        {
            ComponentParameter other => $"ref run.{SlotOf(combination.Provider(member.Part, other.Contracts))}",
            ObjectiveParameter => recipe.Task == SolverTasks.Minimize ? "ref objective" : "ref matrix",
            _ => "ref state",
        });
        string receiver = hook.IsStatic ? recipe.StructOf(member.Part.Component) : "run." + member.Slot;
        return $"{receiver}.{hook.Method}({string.Join(", ", arguments)})";
    }
}
