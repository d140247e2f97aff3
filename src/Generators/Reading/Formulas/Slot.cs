using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Something that C# can assign: a local, a parameter, an element, or the value of a conditional.</summary>
internal abstract class Slot
{
    /// <summary>A new variable of a type. The syntax identifies it between attempts to read the method.</summary>
    public static Slot Create(Reader reader, ITypeSymbol type, string name, SyntaxNode syntax) => type switch
    {
        INamedTypeSymbol { IsTupleType: true } tuple =>
            new TupleSlot([.. tuple.TupleElements.Select(item => Create(reader, item.Type, name + Capital(item.Name), syntax))]),
        _ when type.HasView() => new SpanSlot(reader, type, name, syntax),
        _ when reader.Choices.IsOpen(type) => new ObjectSlot(reader, type, name, syntax),
        _ when reader.Choices.IsThorough && type.IsJagged() => new JaggedSlot(reader, type, name, syntax),
        _ => new VariableSlot(reader, new Cell(Storage.Variable, type.Holds(), name, reader.Label(type))),
    };

    public abstract Value Get();

    public abstract void Set(Value value);

    protected static string Capital(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);
}

/// <summary>A local that keeps its first value, or a discard.</summary>
internal sealed class FixedSlot(Value first) : Slot
{
    public override Value Get() => first;

    public override void Set(Value value)
    {
    }
}

internal sealed class VariableSlot(Reader reader, Cell cell) : Slot
{
    public Cell Cell => cell;

    public override Value Get() => reader.Code.Load(cell);

    public override void Set(Value value)
    {
        if (!value.IsAbsent)
            reader.Code.Add(new Store(cell, reader.As(cell.Holds, value).Called(cell.Name)));
    }
}

internal sealed class TupleSlot(Slot[] items) : Slot
{
    public Slot this[int index] => items[index];

    public override Value Get() => new Items([.. items.Select(static item => item.Get())]);

    public override void Set(Value value)
    {
        for (int index = 0; index < items.Length && !value.IsAbsent; index++)
            items[index].Set(((Items)value).All[index]);
    }
}

/// <summary>An element of a view, by its index in the cell. That has been checked against the view.</summary>
internal sealed class ElementSlot(Reader reader, View view, Term index) : Slot
{
    public bool IsWritable => view.Cell.Storage == Storage.Scratch;

    public override Value Get()
    {
        var load = new Load(reader.Graph.Leaf(view.Cell.Holds), view.Cell, index, view.Source);
        reader.Code.Add(load);
        return load.Leaf;
    }

    public override void Set(Value value) =>
        reader.Code.Add(IsWritable ? new Store(view.Cell, reader.As(Kind.Real, value), index) : throw reader.ForeignWrite());
}
