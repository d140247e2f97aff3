using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>One call of a method that is being inlined.</summary>
/// <param name="method">The method.</param>
/// <param name="body">Its statements.</param>
/// <param name="caller">The frame of the call.</param>
/// <param name="receiver">The object that it is called on, or null for the model itself.</param>
internal sealed class Frame(IMethodSymbol method, IOperation body, Frame? caller, Value? receiver)
{
    private readonly Dictionary<ISymbol, Slot> _slots = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _assigned = Assignments.Targets([Assignments.Root(body)]);

    public IMethodSymbol Method => method;

    public Value? Receiver => IsLocalFunction ? caller!.Receiver : receiver;

    /// <summary>The receiver's variable, in a constructor or in a method that changes its struct.</summary>
    public Slot? Self { get => IsLocalFunction ? caller!.Self : field; init; }

    /// <summary>The loops, switches and the method itself that a jump may leave, innermost last.</summary>
    public List<JumpScope> Scopes { get; } = [];

    public Slot? Result { get; set; }

    private bool IsLocalFunction => method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction;

    public static ISymbol? LocalOf(IOperation? operation) =>
        (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    public static ITypeSymbol TypeOf(ISymbol local) => (local as ILocalSymbol)?.Type ?? ((IParameterSymbol)local).Type;

    /// <summary>What <c>this</c> holds now, or null for the model itself.</summary>
    public Value? This() => Self?.Get() ?? Receiver;

    public bool IsOpen(IMethodSymbol other) => SymbolEqualityComparer.Default.Equals(method, other) || caller?.IsOpen(other) == true;

    /// <summary>Whether a local keeps its first value.</summary>
    public bool IsFixed(ISymbol local) => !_assigned.Contains(local) && !TypeOf(local).IsMutableStruct();

    public Slot? Find(ISymbol local) => _slots.TryGetValue(local, out var slot) ? slot : IsLocalFunction ? caller!.Find(local) : null;

    public Slot Bind(ISymbol local, Slot slot)
    {
        _slots[local] = slot;
        return slot;
    }
}
