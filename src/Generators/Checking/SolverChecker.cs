using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>The check stage, shared by the generator and the analyzer: a declaration yields a recipe or at least one error.</summary>
internal static class SolverChecker
{
    public static (Recipe? Recipe, List<Finding> Findings) Check(Declaration declaration, Catalog catalog)
    {
        List<Finding> findings =
        [
            .. HostChecker.Check(declaration.Host, declaration.SolverAttribute, GeneratedNames.InSolver),
            .. declaration.Parts.SelectMany(part => PartChecker.Check(part, catalog)),
            .. SharedSlots(declaration, catalog),
            .. TaskChecker.Check(declaration),
        ];
        if (findings.Count > 0)
            return (null, findings);

        var combination = new DefaultResolver(declaration.Parts, catalog).Resolve();
        findings.AddRange(new Advisor(declaration, combination, catalog).Explain());
        findings.AddRange(OptionChecker.Check(combination, declaration.SolverAttribute));
        if (findings.Exists(static finding => finding.IsError))
            return (null, findings);

        var members = combination.Parts
            .OrderBy(static part => part.Component.Slot)
            .Select(part => new Member(catalog.SlotName(part.Component.Slot), part));
        var task = TaskChecker.TaskOf(declaration.Parts);
        return (new Recipe(declaration.Host, task, declaration.Dimension, [.. members], catalog.Stages), findings);
    }

    private static IEnumerable<Finding> SharedSlots(Declaration declaration, Catalog catalog) =>
        from part in declaration.Parts
        where part.Component.Fault is null
        group part by part.Component.Slot into slot
        from extra in slot.Skip(1)
        select new Finding(Rules.SlotTaken, extra.Attribute!.Value, slot.First().Label, extra.Label, catalog.SlotName(slot.Key))
        {
            Remedies = [Advisor.Change(extra), Advisor.Change(slot.First())],
        };
}
