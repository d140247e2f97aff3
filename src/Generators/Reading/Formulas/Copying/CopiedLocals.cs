using System.Globalization;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Hands the user's locals to a piece of plain code: as holes, or as copies under their own names that it may change.</summary>
internal sealed class CopiedLocals(Reader reader, Excerpt excerpt, Holes holes, Refusal refusal)
{
    private readonly bool _needsNames = excerpt.NeedsNames;
    private readonly Dictionary<Slot, string> _copies = [];

    public List<string> Declarations { get; } = [];

    /// <summary>The copies whose values must be taken back.</summary>
    public List<(Slot Slot, ITypeSymbol Type, string Name)> Changed { get; } = [];

    /// <summary>The text for a local or a parameter.</summary>
    public string Name(ISymbol local)
    {
        var variable = reader.Scope.VariableOf(local);
        bool changes = excerpt.Assigned.Contains(local)
            || (variable.IsAssigned && excerpt.Lends(local))
            || (!Assignments.IsReadOnly(local) && MayBeChangedByCall(variable));
        return Name(reader.SlotOf(local), variable.Type!, local.Name.Escaped(), changes);
    }

    /// <summary>The text for <c>this</c>.</summary>
    public string Self()
    {
        var self = reader.Scope.This;
        bool changes = self.Type!.IsValueType && self.IsAssigned && (excerpt.Writes || MayBeChangedByCall(self));
        return Name(reader.Frame.Self!, self.Type, Template.Local("self"), changes);
    }

    /// <summary>The text for a value that is found before the code runs. A lambda may keep it, so it gets a local there.</summary>
    public string Keep(Value value, ITypeSymbol type) => Keep(holes.Take(value, type));

    private string Keep(string text)
    {
        if (!_needsNames)
            return text;

        string name = Template.Local("held" + Declarations.Count.ToString(CultureInfo.InvariantCulture));
        Declarations.Add($"var {name} = {text};");
        return name;
    }

    private bool MayBeChangedByCall(Variable variable) => variable.IsAssigned && variable.Type!.IsMutableStruct() && excerpt.HasCalls;

    private string Name(Slot slot, ITypeSymbol type, string name, bool changes)
    {
        if (_copies.TryGetValue(slot, out string? known))
        {
            // Two names may refer to one variable, and only the second may be assigned.
            if (changes && slot is not PlainSlot && !Changed.Exists(one => one.Slot == slot))
                Changed.Add((slot, type, known));

            return known;
        }

        if (slot is PlainSlot { Box: { } box })
            return _copies[slot] = Keep(holes.Take(box)) + ".Value";

        if (slot.Spell(holes) is { } text)
            return text;

        if (!_needsNames && !changes)
            return holes.Take(slot.Get(), type);

        if (_copies.Keys.Any(other => (changes || Changed.Exists(one => one.Slot == other)) && MayOverlap(slot, other)))
            throw new NotDifferentiableException(refusal with { Reason = "this writes through a reference that may overlap another. Use a local" });

        if (!Template.StartsWithLocal(name))
            reader.Project.Reserved.Add(name.TrimStart('@'));

        Declarations.Add($"var {name} = ({reader.Name(type)}){holes.Take(slot.Get(), type)};");
        if (changes)
            Changed.Add((slot, type, name));

        return _copies[slot] = name;
    }

    private static bool MayOverlap(Slot slot, Slot other) => (slot, other) switch
    {
        (StoredSlot first, StoredSlot second) => first.Cells.Intersect(second.Cells).Any(),
        (FixedSlot or PlainSlot, _) or (_, FixedSlot or PlainSlot) => false,
        _ => true,
    };
}
