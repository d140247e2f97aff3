using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>Puts a combination's faults into words, with remedies that were tried and found to work.</summary>
internal sealed class Advisor(Declaration declaration, Combination combination, Catalog catalog)
{
    private const int MostSuggestions = 3;

    public static Remedy Change(Part? removed, Component? added = null) =>
        new(removed?.Attribute, removed?.Component.Name, added?.Name, added?.AttributeType);

    public IEnumerable<Finding> Explain()
    {
        foreach (var part in declaration.Parts)
        {
            foreach (var need in combination.UnmetNeeds(part).GroupBy(static need => need.Contracts).Select(static same => same.First()))
                yield return Missing(part, need);

            foreach (var (other, reason) in combination.Partners(part, part.Component.Conflicts))
            {
                Remedy[] replacements = [.. Replacements(part), .. Replacements(other)];
                yield return Advise(Rules.Conflict, part, other.Label, reason, replacements, [Change(part), Change(other)]);
            }

            foreach (var (other, reason) in combination.Partners(part, part.Component.Cautions))
                yield return new Finding(Rules.Unwise, part.Attribute!.Value, part.Label, other.Label, reason);
        }

        const string Advice = "Give one of the components such a hook, or use a built-in one in its slot";
        foreach (var stage in combination.EmptyStages(catalog))
            yield return new Finding(Rules.EmptyStage, declaration.SolverAttribute, stage.Name, Advice);
    }

    private static Finding Advise(
        Microsoft.CodeAnalysis.DiagnosticDescriptor rule, Part part, string subject, string reason, Remedy[] remedies, Remedy[] removals)
    {
        string advice = string.Join("; or ", remedies.GroupBy(static remedy => remedy.RemovedName).Select(static same =>
        {
            string either = string.Join(" or ", same.Select(static remedy => $"[{remedy.AddedName}]"));
            if (same.Key is null)
                return $"add {either}";

            return same.First().AddedName is null ? $"remove [{same.Key}]" : $"use {either} in place of [{same.Key}]";
        }));
        string sentence = char.ToUpperInvariant(advice[0]) + advice[1..];
        return new Finding(rule, part.Attribute!.Value, part.Label, subject, reason, sentence) { Remedies = [.. removals, .. remedies] };
    }

    private Finding Missing(Part part, Need need)
    {
        var providers = catalog.Known
            .Where(known => known.Slot != part.Component.Slot && Combination.Meets(known, need.Contracts))
            .ToList();
        var working = providers.Where(provider => Works(Holder(provider), provider)).ToList();
        var candidates = working.Count > 0 ? working : providers;
        var remedies = candidates.Take(MostSuggestions).Select(provider => Change(Holder(provider), provider));
        string wanted = string.Join(" that is also ", need.Contracts.Select(static contract => contract.Description));
        return Advise(Rules.MissingPart, part, wanted, need.Reason, [.. remedies, .. Replacements(part)], []);
    }

    private IEnumerable<Remedy> Replacements(Part part) => catalog.Known
        .Where(known => known.Slot == part.Component.Slot && Works(part, known))
        .Take(MostSuggestions)
        .Select(known => Change(part, known))
        .DefaultIfEmpty(Change(part));

    private Part? Holder(Component component) => declaration.Parts.FirstOrDefault(part => part.Component.Slot == component.Slot);

    private bool Works(Part? removed, Component added)
    {
        var parts = declaration.Parts.Where(part => !ReferenceEquals(part, removed)).Append(new Part(added, [], -1));
        return new DefaultResolver(parts, catalog).IsSolvable();
    }
}
