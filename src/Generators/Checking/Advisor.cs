using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>Puts a combination's faults into words, with remedies that were tried and found to work.</summary>
internal sealed class Advisor(Declaration declaration, Combination combination, Catalog catalog)
{
    private const int MostSuggestions = 3;

    public IEnumerable<Finding> Explain()
    {
        foreach (var part in declaration.Parts)
        {
            foreach (var need in combination.UnmetNeeds(part).GroupBy(static need => need.Contracts).Select(static same => same.First()))
                yield return Missing(part, need);

            foreach (var (other, reason) in combination.Conflicts(part))
                yield return new Finding(Rules.Conflict, part.Attribute!.Value, part.Label, other.Label, reason, Sentence([Replacement(part), Replacement(other)]));
        }

        foreach (var stage in combination.EmptyStages(catalog))
            yield return new Finding(Rules.EmptyStage, declaration.SolverAttribute, stage.Name, "Give one of the components such a hook, or use a built-in one in its slot");
    }

    private Finding Missing(Part part, Need need)
    {
        var providers = catalog.Known.Where(known => known.Slot != part.Component.Slot && Combination.Meets(known, need.Contracts)).ToList();
        var working = providers.Where(provider => Works(Holder(provider), provider)).ToList();
        var remedies = (working.Count > 0 ? working : providers).Take(MostSuggestions).GroupBy(Holder)
            .Select(static slot => slot.Key is null ? $"add {Either(slot)}" : $"use {Either(slot)} in place of {slot.Key.Label}");
        return new Finding(
            Rules.MissingPart,
            part.Attribute!.Value,
            part.Label,
            string.Join(" that is also ", need.Contracts.Select(static contract => contract.Description)),
            need.Reason,
            Sentence([.. remedies, Replacement(part)]));
    }

    private string Replacement(Part part)
    {
        var others = catalog.Known.Where(known => known.Slot == part.Component.Slot && Works(part, known)).Take(MostSuggestions).ToList();
        return others.Count > 0 ? $"use {Either(others)} in place of {part.Label}" : $"remove {part.Label}";
    }

    private Part? Holder(Component component) => declaration.Parts.FirstOrDefault(part => part.Component.Slot == component.Slot);

    private bool Works(Part? removed, Component added) =>
        new DefaultResolver(declaration.Parts.Where(part => !ReferenceEquals(part, removed)).Append(new Part(added, [], -1)), catalog).IsSolvable();

    private static string Either(IEnumerable<Component> components) => string.Join(" or ", components.Select(static component => $"[{component.Name}]"));

    private static string Sentence(string[] remedies)
    {
        string text = string.Join("; or ", remedies);
        return char.ToUpperInvariant(text[0]) + text[1..];
    }
}
