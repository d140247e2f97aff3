using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Hands the user's locals to a piece of plain code: as holes, or as copies under their own names that it may change.</summary>
internal sealed class CopiedLocals(Reader reader, Excerpt excerpt, Holes holes)
{
    private readonly HashSet<ISymbol> _declared = new(SymbolEqualityComparer.Default);

    public List<string> Declarations { get; } = [];

    /// <summary>The copies whose values must be taken back.</summary>
    public List<ISymbol> Changed { get; } = [];

    public bool MayChange => Changed.Count > 0;

    /// <summary>The text for a local, or for the receiver if given null.</summary>
    public string Name(ISymbol? local)
    {
        if (local is null)
            return holes.Take(reader.Frame.Receiver!, reader.Frame.Method.ContainingType);

        var type = Frame.TypeOf(local);
        bool changes = excerpt.Assigned.Contains(local) || (type.IsMutableStruct() && excerpt.HasCalls);
        if (!excerpt.NeedsNames && !changes)
            return holes.Take(reader.SlotOf(local).Get(), type);

        string name = local.Name.Escaped();
        if (!_declared.Add(local))
            return name;

        reader.Project.Reserved.Add(local.Name);
        Declarations.Add($"var {name} = ({reader.Nameable(type).FullName()}){holes.Take(reader.SlotOf(local).Get(), type)};");
        if (changes)
            Changed.Add(local);

        return name;
    }
}
