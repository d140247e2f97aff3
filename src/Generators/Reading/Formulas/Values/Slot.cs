using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Something that C# can assign or refer to: a local, a field, an element, or the value of a conditional.</summary>
internal abstract class Slot
{
    public abstract Value Get();

    public abstract void Set(Value value);

    /// <summary>The variable as plain code can name it, if it is in memory that C# has too.</summary>
    public virtual string? Spell(Holes holes) => null;
}

/// <summary>A local that keeps its first value, a temporary or a discard.</summary>
internal sealed class FixedSlot(Value first) : Slot
{
    public override Value Get() => first;

    public override void Set(Value value)
    {
    }
}

/// <summary>Code of the reader's that stands for a variable, such as a property's two accessors.</summary>
internal sealed class ComputedSlot(Func<Value> get, Action<Value> set) : Slot
{
    public override Value Get() => get();

    public override void Set(Value value) => set(value);
}

/// <summary>The words of a layout, each in a variable or at an index of a cell.</summary>
internal sealed class StoredSlot(Reader reader, Layout layout, Cell[] cells, Term? start = null) : Slot
{
    public Layout Layout => layout;

    public Cell[] Cells => cells;

    /// <summary>The index of its first word, if it is not in variables.</summary>
    public Term? Start => start;

    public override Value Get() => layout.Build([.. cells.Select((cell, word) => reader.Code.Load(cell, IndexOf(word)))]);

    public override void Set(Value value)
    {
        if (!value.IsAbsent)
            Store(layout.Flatten(value));
    }

    /// <summary>Gives it its type's default.</summary>
    public void Clear() => Store([.. layout.Words.Select(word => word.Default(reader.Graph))]);

    public void Store(Term[] words)
    {
        for (int word = 0; word < words.Length; word++)
        {
            var cell = cells[word];
            if (cell.Storage == Storage.Point)
                throw new NotDifferentiableException(Refusals.ForeignWrite(reader.Code.Syntax));

            reader.Code.Add(new Store(cell, words[word].Called(cell.IsVariable ? cell.Name : null), IndexOf(word)));
        }
    }

    /// <summary>One of its parts, if it is kept in parts.</summary>
    public StoredSlot? Part(int position)
    {
        if (layout is not PartsLayout whole)
            return null;

        var (part, first) = (whole.Parts[position], whole.Start(position));
        return new(reader, part, [.. cells.Skip(first).Take(part.Words.Length)], IndexOf(first));
    }

    private Term? IndexOf(int word) => start is { } first ? word + first : null;
}

/// <summary>A variable of plain code: a field, an element or a boxed local.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="type">Its type.</param>
/// <param name="spell">Gives its text.</param>
internal sealed class PlainSlot(Reader reader, ITypeSymbol type, Func<Holes, string> spell) : Slot
{
    /// <summary>Whether it is the model itself, or a field that is always there, and so can be read at any time.</summary>
    public bool IsStored { get; init; }

    /// <summary>What the user calls it.</summary>
    public string? Name { get; init; }

    /// <summary>Why it must not get what depends on the variables.</summary>
    public Refusal Refusal { get; init; } = Refusals.ForeignWrite(reader.Code.Syntax);

    /// <summary>The object that holds it, if it is a local that plain code captures.</summary>
    public Term? Box { get; init; }

    /// <summary>Reads it in a quicker way than by its text.</summary>
    public Func<Value>? Load { get; init; }

    public override Value Get()
    {
        if (Load is not null)
            return Load();
        if (!IsStored || reader.ChangesModel)
            return reader.Plain.Evaluate(type, spell, Refusal, canThrow: !IsStored);

        return reader.Plain.Unpack(reader.Graph.Input(spell(new Holes(reader, Refusal)), type.Holds()).Called(Name), type);
    }

    public override void Set(Value value)
    {
        if (!value.IsAbsent)
            reader.Plain.Run(holes => $"{spell(holes)} = {holes.Take(value, type)};", Refusal);
    }

    public override string Spell(Holes holes) => spell(holes);
}
