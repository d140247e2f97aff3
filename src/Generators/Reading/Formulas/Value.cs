using Composable.Generators.Representation;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What an expression gives while it is read. Tuples and spans exist only here: the statements see their parts.</summary>
internal abstract record Value
{
    public static implicit operator Value(Term term) => new Scalar(term);

    /// <summary>Whether the expression throws and has no value.</summary>
    public bool IsAbsent => this is Scalar { Term.IsUndefined: true };
}

internal sealed record Scalar(Term Term) : Value;

internal sealed record Items(Value[] All) : Value;

/// <summary>Consecutive elements of a cell.</summary>
internal sealed record View(Cell Cell, Term Offset, Term Length) : Value
{
    /// <summary>The array or span that holds data.</summary>
    public Term? Source { get; init; }

    /// <summary>The two lengths of a two-dimensional array.</summary>
    public (Term Rows, Term Columns)? Grid { get; init; }

    /// <summary>Whether it is all of its memory, whose own check of an index is then enough.</summary>
    public bool IsWhole { get; init; }

    public bool IsData => Cell.Storage == Storage.Data;
}
