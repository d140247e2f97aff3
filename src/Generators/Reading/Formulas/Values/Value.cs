using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What an expression gives while it is read. Only a <see cref="Scalar"/> is a term: the statements see the others' parts.</summary>
internal abstract record Value
{
    public static implicit operator Value(Term term) => new Scalar(term);

    /// <summary>Whether the expression throws and has no value.</summary>
    public bool IsAbsent => this is Scalar { Term.IsUndefined: true };
}

/// <summary>A number, a flag, or a plain object of the expression's own static type.</summary>
internal sealed record Scalar(Term Term) : Value;

/// <summary>A tuple, a struct or a nullable value, as its parts.</summary>
internal sealed record Items(Value[] All) : Value;

/// <summary>An object or a list in scratch.</summary>
/// <param name="Region">The region, which has the layout.</param>
/// <param name="Address">Its first word.</param>
/// <param name="Tag">0 for null, or else one more than the position of its type in the region.</param>
internal sealed record Reference(Region Region, Term Address, Term Tag) : Value;

/// <summary>A delegate whose code is known, with the frame whose locals it sees and the object of a method group.</summary>
internal sealed record Function(Closure Closure, Frame? Outer, Value? Receiver) : Value;

/// <summary>A LINQ query that has not run yet.</summary>
internal sealed record Query(Func<Cursor, Sequence> Start) : Value;

/// <summary>One of several delegates or queries, by its position from 1, or null for the tag 0.</summary>
internal sealed record Choice(Term Tag, Value[] Options) : Value;

/// <summary>Consecutive elements: of scratch, of the point, or of a plain array, span or list.</summary>
/// <param name="Memory">The cells that hold them. Plain elements other than reals and integers have none.</param>
/// <param name="Offset">The first one's first word.</param>
/// <param name="Length">How many there are.</param>
internal sealed record View(Memory? Memory, Term Offset, Term Length) : Value
{
    /// <summary>The plain object that has the elements, and its type.</summary>
    public (Term Term, ITypeSymbol Type)? Source { get; init; }

    /// <summary>The lengths of an array of several dimensions.</summary>
    public Term[]? Sizes { get; init; }

    /// <summary>Whether it is all of its memory, whose own check of an index is then enough.</summary>
    public bool IsWhole { get; init; }

    /// <summary>For an array that may be null, whether it is not. A null one has the length 0.</summary>
    public Term? Exists { get; init; }
}

/// <summary>Elements that lie one after another, with a cell for each of an element's words.</summary>
internal sealed record Memory(Layout Element, Cell[] Cells)
{
    public static Memory InScratch(Layout element) =>
        new(element, [.. element.Words.Select(static word => new Cell(Storage.Scratch, word.Kind, "scratch", word.Label))]);

    public bool IsWritable => Array.TrueForAll(Cells, static cell => cell.Storage == Storage.Scratch);
}
