using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// What an expression gives while it is read. Tuples, spans, objects and delegates exist only here: the statements see their parts.
/// </summary>
internal abstract record Value
{
    public static implicit operator Value(Term term) => new Scalar(term);

    /// <summary>Whether the expression throws and has no value.</summary>
    public bool IsAbsent => this is Scalar { Term.IsUndefined: true };
}

internal sealed record Scalar(Term Term) : Value;

internal sealed record Items(Value[] All) : Value;

/// <summary>A struct or an object that the row has made.</summary>
internal sealed record Instance(ITypeSymbol Type, Value[] Fields) : Value;

/// <summary>A delegate whose code is known, with the frame whose locals it sees. A function of <c>Math</c> has no body.</summary>
internal sealed record Function(IMethodSymbol Method, IOperation? Body, Frame Scope, Value? Receiver, SyntaxNode Syntax) : Value;

/// <summary>Jagged scratch. Where each of its rows starts in their cell, and how long it is, are scratch too.</summary>
internal sealed record Jagged(View Starts, View Lengths, Cell Rows, SyntaxNode Syntax) : Value;

/// <summary>A list of reals, in scratch that is replaced when it is full.</summary>
internal sealed record Growing(SpanSlot Memory, Cell Count, SyntaxNode Syntax) : Value;

/// <summary>A LINQ query that has not run yet, or scratch as an interface of its array, which then has <c>Memory</c>.</summary>
internal sealed record Query(Func<Sequence> Start, SyntaxNode Syntax, View? Memory = null) : Value;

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
