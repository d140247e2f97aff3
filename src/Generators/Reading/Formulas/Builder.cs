using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Where a statement was read, and what to say if it is plain code and one of its inputs depends on the variables.</summary>
internal sealed record Origin(SyntaxNode Syntax, NotDifferentiableException? Refusal);

/// <summary>Collects the statements of a routine as they are read.</summary>
internal sealed class Builder(SyntaxNode method)
{
    private readonly HashSet<Term> _found = [];

    public Graph Graph { get; } = new();

    public List<Origin> Origins { get; } = [new Origin(method, null)];

    public Block Current { get; private set; } = [];

    /// <summary>The innermost expression or statement that is being read.</summary>
    public SyntaxNode Syntax { get; set; } = method;

    public Term Nothing => Graph.Undefined(Kind.Real);

    public void Add(Statement statement, NotDifferentiableException? refusal = null)
    {
        Current.Add(statement with { Origin = Origins.Count });
        Origins.Add(new Origin(Syntax, refusal));
        if (statement is Plain { Effect: Effect.None } read && read.Inputs.All(IsFromModel))
            _found.UnionWith(read.Outputs);
    }

    /// <summary>Whether a term is certainly no object that the row has made.</summary>
    public bool IsFromModel(Term term) => term.Kind != Kind.Object || !term.IsLeaf || _found.Contains(term);

    /// <summary>Reads into a block of its own.</summary>
    public Block Nested(Action read)
    {
        var outer = Current;
        Current = [];
        try
        {
            read();
            return Current;
        }
        finally
        {
            Current = outer;
        }
    }

    public void If(Term condition, Action then, Action? otherwise = null) =>
        Add(new Branch(condition, Nested(then), otherwise is null ? [] : Nested(otherwise)));

    public void For(Term count, Action<Term> body)
    {
        var counter = Graph.Leaf(Kind.Integer, "index");
        Add(new Loop(counter, count, null, Nested(() => body(counter))));
    }

    public Cell Variable(string name, Term first)
    {
        var cell = new Cell(Storage.Variable, first.Kind, name, first.IsLeaf ? first.Node.Text : "");
        Add(new Store(cell, first));
        return cell;
    }

    public Term Load(Cell variable)
    {
        var load = new Load(Graph.Leaf(variable.Holds, variable.Name, variable.Type), variable);
        Add(load);
        return load.Leaf;
    }

    /// <summary>A plain expression of a number or a flag, without effects, whose inputs may depend on the variables.</summary>
    public Term Compute(string code, Kind kind, params Term[] inputs)
    {
        var result = Graph.Leaf(kind);
        Add(new Plain(code, inputs, [result], Effect.None, IsExpression: true));
        return result;
    }

    public void ThrowIf(Term condition, string message, string type = nameof(ArgumentException)) => If(
        condition,
        () => Add(new Plain($"throw new global::System.{type}(\"{message}\");", [], [], Effect.Reports, IsExpression: false)));
}
