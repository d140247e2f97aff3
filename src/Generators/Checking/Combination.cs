using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>Parts seen together: which hooks run, and what is missing or at odds.</summary>
internal sealed class Combination(IReadOnlyList<Part> parts)
{
    public IReadOnlyList<Part> Parts => parts;

    public bool Provides(string contract) => parts.Any(part => part.Component.Provides.Contains(contract));

    public IEnumerable<Hook> ActiveHooks(Part part) => part.Component.Hooks.Where(hook => hook.With.All(Provides));

    public Part? Provider(Part asker, IEnumerable<Contract> contracts) =>
        parts.FirstOrDefault(part => !ReferenceEquals(part, asker) && Meets(part.Component, contracts));

    public static bool Meets(Component component, IEnumerable<Contract> contracts) =>
        contracts.All(contract => component.Provides.Contains(contract.Id));

    /// <summary>What a part asks of the others, by attribute or through a hook's constraints, and does not get.</summary>
    public IEnumerable<Need> UnmetNeeds(Part part) =>
        part.Component.Requires.Select(static relation => new Need([relation.Contract], relation.Reason))
            .Concat(ActiveHooks(part).SelectMany(static hook => hook.Parameters.OfType<ComponentParameter>()
                .Select(parameter => new Need(parameter.Contracts, $"its hook {hook.Method} takes one"))))
            .Where(need => Provider(part, need.Contracts) is null);

    public IEnumerable<(Part Other, string Reason)> Partners(Part part, EquatableList<Relation> relations) =>
        from relation in relations
        let other = Provider(part, [relation.Contract])
        where other is not null
        select (other, relation.Reason);

    public IEnumerable<StageInfo> EmptyStages(Catalog catalog) =>
        catalog.Stages.Where(stage => (stage.RequiredBy & TaskChecker.TaskOf(parts)) != 0 && !Serves(stage));

    private bool Serves(StageInfo stage) => parts.Any(part => ActiveHooks(part).Any(hook => hook.Stage == stage.Value));
}

/// <summary>Contracts that one other part must meet.</summary>
internal sealed record Need(EquatableList<Contract> Contracts, string Reason);
