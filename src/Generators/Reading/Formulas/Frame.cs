using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>One call of a method that is being read.</summary>
/// <param name="scope">What the analysis found in it.</param>
/// <param name="outer">The frame whose locals it sees, if it is a lambda or a local function.</param>
internal sealed class Frame(Scope scope, Frame? outer)
{
    private readonly Dictionary<ISymbol, Slot> _slots = new(SymbolEqualityComparer.Default);

    public Scope Scope => scope;

    /// <summary>What <c>this</c> is.</summary>
    public Slot? Self { get => field ?? outer?.Self; set; }

    /// <summary>The loops, switches and the method itself that a jump may leave, innermost last.</summary>
    public List<JumpScope> Jumps { get; } = [];

    public Slot? Result { get; set; }

    /// <summary>The frame that declares a local, a parameter or a local function.</summary>
    public Frame Home(ISymbol local) => outer is null || scope.Home(local) == scope ? this : outer.Home(local);

    public Slot? Find(ISymbol local) => Home(local)._slots.TryGetValue(local, out var slot) ? slot : null;

    public Slot Bind(ISymbol local, Slot slot)
    {
        Home(local)._slots[local] = slot;
        return slot;
    }
}
