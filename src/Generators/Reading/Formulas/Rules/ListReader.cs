using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads a <c>List</c> that a row makes, as scratch that is replaced when it is full.</summary>
internal sealed class ListReader(Reader reader)
{
    /// <summary>Most lists of one row fit in this, and are never moved.</summary>
    private const int FirstCapacity = 16;

    /// <summary>The integers of a list. The last counts its changes, which an enumerator must not see.</summary>
    private const int Start = 0, Capacity = 1, Count = 2, Version = 3, HeaderWords = 4;

    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    public Reference Create(IObjectCreationOperation creation, Region region)
    {
        var source = creation.Arguments is [var argument] ? argument.Value : null;
        if (source is not null && source.Type.Holds() == Kind.Integer)
            Code.ThrowIf(reader.Integer(source) < Zero, "capacity", nameof(ArgumentOutOfRangeException));

        return source is null || source.Type.Holds() == Kind.Integer ? New(region) : From(region, reader.Sequences.Source(source));
    }

    public Reference Listed(Region region, IOperation[] elements)
    {
        var list = New(region);
        foreach (var element in elements)
        {
            if (element is ISpreadOperation spread)
                AddAll(Of(list), cursor => reader.Sequences.Spread(spread, region.Items.Type!, cursor));
            else
                Add(Of(list), reader.Read(element));
        }

        return list;
    }

    public Reference From(Region region, Func<Cursor, Sequence> start)
    {
        var list = New(region);
        AddAll(Of(list), start);
        return list;
    }

    /// <summary>The elements of a sequence whose length shows only at its end.</summary>
    public View Gather(Memory memory, Cursor cursor, Sequence items)
    {
        var list = new Growing(memory, [.. Enumerable.Range(0, HeaderWords).Select(_ => Code.Variable("list", Zero))], null);
        Reset(list, items.Count ?? Zero.Of(FirstCapacity));
        cursor.Run(items, element => Add(list, element, mayBeFull: items.Count is null));
        return Items(list);
    }

    public Term Change(string method, IOperation[] operands)
    {
        var list = Of((Reference)Present(reader.Read(operands[0]), operands[0]));
        if (method == "Add")
        {
            Add(list, reader.Read(operands[1]));
        }
        else if (method == "AddRange")
        {
            // The list may be among what is added to it.
            var added = reader.Sequences.Collect(Memory.InScratch(list.Memory.Element), reader.Sequences.Source(operands[1]));
            Code.For(added.Length, index => Add(list, reader.Spans.At(added, index).Get()));
        }
        else
        {
            Set(list, Count, Zero);
            Set(list, Version, 1 + Get(list, Version));
        }

        return Code.Nothing;
    }

    /// <summary>The elements that the list has now.</summary>
    public View Items(Reference list) => Items(Of(list));

    /// <summary>An element, which is looked up at each use since the list may have grown in between.</summary>
    public Slot Element(Reference reference, IOperation index)
    {
        var list = Of(reference);
        var position = reader.Spans.Offset(index, Get(list, Count));
        Slot Find()
        {
            var items = Items(list);
            Code.ThrowIf((position < Zero) | (position >= items.Length), "index", nameof(ArgumentOutOfRangeException));
            return reader.Spans.At(items, position);
        }

        return new ComputedSlot(() => Find().Get(), value =>
        {
            Find().Set(value);
            Set(list, Version, 1 + Get(list, Version));
        });
    }

    public Sequence Enumerate(Reference reference, Cursor cursor)
    {
        var list = Of(reference);
        var (items, version) = (Items(list), Get(list, Version));
        return Sequence.Indexed(items.Length, place => reader.Spans.At(items, place).Get()).Then((element, _, next) =>
        {
            next(element);
            var isChanged = !(Get(list, Version) - version).IsZero();
            const string Message = "Collection was modified; enumeration operation may not execute.";
            Code.ThrowIf(isChanged & Code.Load(cursor.Running), Message, nameof(InvalidOperationException));
        });
    }

    private Value Present(Value list, IOperation operand)
    {
        var layout = new ReferenceLayout(reader, reader.OpenRegion(operand)!);
        return layout.Build(layout.Flatten(list));
    }

    private Reference New(Region region)
    {
        var list = new Reference(region, Code.Allocate(Zero.Of(HeaderWords)), Zero.Of(1));
        Reset(Of(list), Zero.Of(FirstCapacity));
        return list;
    }

    private Growing Of(Reference list) =>
        new(reader.Layouts.ItemsOf(list.Region), reader.Layouts.HeaderOf(list.Region, HeaderWords), reader.Objects.Address(list));

    private static Term? IndexOf(Growing list, int word) => list.Address is { } address ? word + address : null;

    private Term Get(Growing list, int word) => Code.Load(list.Header[word], IndexOf(list, word));

    private void Set(Growing list, int word, Term value) => Code.Add(new Store(list.Header[word], value, IndexOf(list, word)));

    private View Items(Growing list) => new(list.Memory, Get(list, Start), Get(list, Count));

    private View Reset(Growing list, Term capacity)
    {
        var room = reader.Spans.Allocate(list.Memory, capacity);
        Set(list, Start, room.Offset);
        Set(list, Capacity, capacity);
        return room;
    }

    private void AddAll(Growing list, Func<Cursor, Sequence> start)
    {
        var cursor = new Cursor(Code);
        cursor.Run(start(cursor), element => Add(list, element));
    }

    private void Add(Growing list, Value element, bool mayBeFull = true)
    {
        var items = Items(list);
        if (mayBeFull)
            Code.If(items.Length.IsEqualTo(Get(list, Capacity)), () => reader.Spans.CopyElements(items, Reset(list, 2 * items.Length)));

        reader.Spans.At(Items(list), items.Length).Set(element);
        Set(list, Count, 1 + items.Length);
        Set(list, Version, 1 + Get(list, Version));
    }

    /// <summary>A list's elements and its integers, which are in scratch at an address or else are variables.</summary>
    private sealed record Growing(Memory Memory, Cell[] Header, Term? Address);
}
