using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>
/// Fills the empty slots with the most preferred defaults that make the solver whole, by a depth-first search in slot order.
/// Where none do, it finds the filling that leaves the fewest faults, all of them in what the user wrote.
/// </summary>
internal sealed class DefaultResolver
{
    private readonly Catalog _catalog;
    private readonly List<Part> _parts;
    private readonly Combination _combination;
    private readonly List<List<DefaultComponent?>> _choices;
    private readonly Dictionary<int, Contract?> _suits = [];

    public DefaultResolver(IEnumerable<Part> declared, Catalog catalog)
    {
        _catalog = catalog;
        _parts = [.. declared];
        _combination = new Combination(_parts);
        _choices =
        [
            .. catalog.Defaults.Where(choice => (choice.Component.Tasks & TaskChecker.TaskOf(_parts)) != 0)
                .GroupBy(static choice => choice.Component.Slot)
                .Where(slot => !_parts.Exists(part => part.Component.Slot == slot.Key))
                .OrderBy(static slot => slot.Key)
                .Select(static slot => slot.Append(null).OrderByDescending(static choice => choice?.Priority ?? -0.5).ToList()),
        ];
    }

    public Combination Resolve()
    {
        int tolerated = 0;
        while (!Fill(0, tolerated))
            tolerated++;

        return _combination;
    }

    /// <summary>Whether some filling leaves no fault at all.</summary>
    public bool IsSolvable() => TaskChecker.TaskOf(_parts) != SolverTasks.None && Fill(0, 0);

    private bool Fill(int depth, int tolerated)
    {
        if (CertainFaults(depth) is not { } faults || faults > tolerated)
            return false;
        if (depth == _choices.Count)
            return true;

        foreach (var choice in _choices[depth])
        {
            if (choice is not null)
            {
                _parts.Add(new Part(choice.Component, [], null));
                _suits[choice.Component.Slot] = choice.Suits;
            }

            if (Fill(depth + 1, tolerated))
                return true;
            if (choice is not null)
                _parts.RemoveAt(_parts.Count - 1);
        }

        return false;
    }

    /// <summary>The faults that no later choice can mend, or null if a default is to blame for one.</summary>
    private int? CertainFaults(int depth)
    {
        var laterChoices = _choices.Skip(depth).SelectMany(static slot => slot).OfType<DefaultComponent>();
        var later = laterChoices.Select(static choice => choice.Component).ToList();
        bool CanBeMet(Need need) => later.Exists(component => Combination.Meets(component, need.Contracts));
        bool CanBeServed(StageInfo stage) => later.Exists(component => component.Hooks.Any(hook => hook.Stage == stage.Value));

        int faults = 0;
        foreach (var part in _parts)
        {
            int unmet = _combination.UnmetNeeds(part).Count(need => !CanBeMet(need));
            var conflicts = _combination.Partners(part, part.Component.Conflicts).ToList();
            if (conflicts.Exists(conflict => conflict.Other.Attribute is null || part.Attribute is null))
                return null;
            if (part.Attribute is null && (unmet > 0 || !CanSuit(_suits[part.Component.Slot], later)))
                return null;

            faults += unmet + conflicts.Count;
        }

        // An empty stage weighs more than a fault in the declaration, since it explains less.
        return faults + (2 * _combination.EmptyStages(_catalog).Count(stage => !CanBeServed(stage)));
    }

    private bool CanSuit(Contract? contract, List<Component> later) =>
        contract is null || _combination.Provides(contract.Id) || later.Exists(component => component.Provides.Contains(contract.Id));
}
