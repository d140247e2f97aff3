namespace Composable.Generators.Representation;

/// <summary>
/// Spreads a mark along links between terms, cells and statements. Each link is followed once, so an analysis that is built on
/// this takes linear time in whatever order loops and calls pass values on.
/// </summary>
internal sealed class Flow
{
    private readonly Dictionary<Item, Entry> _entries = [];
    private readonly Stack<Entry> _open = new();

    public bool Has(Item item) => _entries.TryGetValue(item, out var entry) && entry.IsMarked;

    public void Mark(Item item) => Mark(EntryOf(item));

    /// <summary>Says that the second is marked if the first is, now or later.</summary>
    public void Link(Item from, Item to)
    {
        var source = EntryOf(from);
        if (source.IsMarked)
            Mark(to);
        else
            source.Next = new Chain(EntryOf(to), source.Next);
    }

    /// <summary>Links each part of what some statements use from those of its operands that count.</summary>
    public void LinkTerms(List<Statement> statements, Func<Term, IEnumerable<Term>> operands)
    {
        foreach (var term in Term.UsedBy(statements))
        {
            foreach (var operand in operands(term))
                Link(operand, term);
        }
    }

    /// <summary>Links what is stored to its cell, and that to what is loaded from it.</summary>
    public void LinkMemory(List<Statement> statements)
    {
        foreach (var statement in statements)
        {
            if (statement is Load load)
                Link(load.Cell, load.Leaf);
            else if (statement is Store store)
                Link(store.Value, store.Cell);

            foreach (var operand in statement is MatrixStep ? statement.Cells : [])
                Link(operand, statement.Changed!);
        }
    }

    private Entry EntryOf(Item item)
    {
        if (!_entries.TryGetValue(item, out var entry))
        {
            entry = new Entry();
            _entries[item] = entry;
        }

        return entry;
    }

    private void Mark(Entry first)
    {
        _open.Push(first);
        while (_open.Count > 0)
        {
            var entry = _open.Pop();
            for (var link = entry.Next; link is not null; link = link.Rest)
                _open.Push(link.First);

            (entry.IsMarked, entry.Next) = (true, null);
        }
    }

    /// <summary>An object, or a place in one: a term of a graph or a statement of a block.</summary>
    internal readonly record struct Item(object Owner, int Place = -1)
    {
        public static implicit operator Item(Term term) => new(term.Graph, term.Place);

        public static implicit operator Item(Cell cell) => new(cell);

        public static implicit operator Item(Subroutine subroutine) => new(subroutine);
    }

    private sealed class Entry
    {
        public bool IsMarked { get; set; }

        public Chain? Next { get; set; }
    }

    private sealed class Chain(Entry first, Chain? rest)
    {
        public Entry First => first;

        public Chain? Rest => rest;
    }
}
