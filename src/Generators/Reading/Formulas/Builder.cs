using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Where a statement was read.</summary>
/// <param name="Syntax">The expression or statement.</param>
/// <param name="Refusal">What to say if it is plain code and one of its inputs depends on the variables.</param>
/// <param name="CanThrow">Whether the user's C# may throw here, so that it must run even if nothing needs its value.</param>
internal sealed record Origin(SyntaxNode Syntax, Refusal? Refusal = null, bool CanThrow = false);

/// <summary>Collects the statements of a routine as they are read.</summary>
internal sealed class Builder(SyntaxNode method)
{
    /// <summary>The limit on a routine's size. Its kernels would take the C# compiler and the JIT minutes.</summary>
    private const int MostStatements = 250_000;

    private readonly HashSet<Term> _found = [];
    private readonly Dictionary<Cell, int> _births = [];

    public Graph Graph { get; } = new();

    public List<Origin> Origins { get; } = [new Origin(method)];

    public Block Current { get; private set; } = [];

    public List<Definition> Definitions { get; } = [];

    /// <summary>The subroutine that is being read.</summary>
    public Subroutine? Home { get; private set; }

    /// <summary>How many loops and subroutines are around the statement that is being read.</summary>
    public int Depth { get; private set; }

    /// <summary>The innermost expression or statement that is being read.</summary>
    public SyntaxNode Syntax { get; set; } = method;

    public Term Nothing => Graph.Undefined(Kind.Real);

    /// <summary>A mark in time, to tell the variables that are made later.</summary>
    public int Now => _births.Count;

    public void Add(Statement statement, Refusal? refusal = null, bool canThrow = false)
    {
        if (Origins.Count > MostStatements)
        {
            string reason = $"it comes to more than {MostStatements} steps. Put what repeats into a loop, or into a helper that takes only numbers";
            throw new NotDifferentiableException(Origins[0].Syntax, reason);
        }

        Current.Add(statement with { Origin = Origins.Count });
        Origins.Add(new Origin(Syntax, refusal, canThrow));
        if (statement is Plain { Effect: Effect.None } read && read.Inputs.All(IsFromModel))
            _found.UnionWith(read.Outputs);
    }

    /// <summary>Whether a term is certainly no object that the row has made.</summary>
    public bool IsFromModel(Term term) => term.Kind != Kind.Object || !term.IsLeaf || _found.Contains(term);

    public bool IsMadeSince(Cell cell, int mark) => _births.TryGetValue(cell, out int birth) && birth >= mark;

    /// <summary>Reads into a block of its own.</summary>
    public Block Nested(Action read)
    {
        var (outer, inner) = (Current, new Block());
        Current = inner;
        read();
        Current = outer;
        return inner;
    }

    /// <summary>Reads into a block that may run many times.</summary>
    public Block Repeated(Action read)
    {
        Depth++;
        var block = Nested(read);
        Depth--;
        return block;
    }

    public void Define(Subroutine subroutine, Action read)
    {
        var outer = Home;
        Home = subroutine;
        Definitions.Add(new Definition(subroutine, Repeated(read)));
        Home = outer;
    }

    public void If(Term condition, Action then, Action? otherwise = null) =>
        Add(new Branch(condition, Nested(then), otherwise is null ? [] : Nested(otherwise)));

    public void For(Term count, Action<Term> body)
    {
        var counter = Graph.Leaf(Kind.Integer, "index");
        Add(new Loop(counter, count, null, Repeated(() => body(counter))));
    }

    public Cell Variable(string name, Word word)
    {
        var cell = new Cell(Storage.Variable, word.Kind, name + word.Name, word.Label) { Home = Home };
        _births[cell] = Now;
        return cell;
    }

    public Cell Variable(string name, Term first)
    {
        var cell = Variable(name, new Word(first.Kind, Label: first.IsLeaf ? first.Node.Text : ""));
        Add(new Store(cell, first));
        return cell;
    }

    /// <summary>Reads a variable, or an element of scratch or of the point.</summary>
    public Term Load(Cell cell, Term? index = null)
    {
        var load = new Load(Graph.Leaf(cell.Holds, cell.IsVariable ? cell.Name : null, cell.Type), cell, index);
        Add(load, canThrow: cell.Storage == Storage.Point);
        return load.Leaf;
    }

    /// <summary>Takes zeroed scratch, and gives its first index.</summary>
    public Term Allocate(Term words)
    {
        var allocation = new Allocate(Graph.Leaf(Kind.Integer, "start"), Storage.Scratch, words);
        Add(allocation, canThrow: words.Number is not >= 0);
        return allocation.Start;
    }

    /// <summary>A plain expression of a number or a flag, without effects, whose inputs may depend on the variables.</summary>
    public Term Compute(string code, Kind kind, params Term[] inputs)
    {
        var result = Graph.Leaf(kind);
        Add(new Plain(code, inputs, [result], Effect.None, IsExpression: true));
        return result;
    }

    /// <summary>An integer, after a test that throws as a null reference does. Unlike a branch, this can be moved out of a loop.</summary>
    public Term NotNull(Term exists, Term value)
    {
        if (exists == Graph.Always)
            return value;

        const string Throw = "true ? throw new global::System.NullReferenceException() : 0";
        var never = Graph.Leaf(Kind.Integer);
        Add(new Plain(Throw, [], [never], Effect.None, IsExpression: true) { Guard = !exists }, canThrow: true);
        return exists.Choose(value, never);
    }

    public void ThrowIf(Term condition, string message, string type = nameof(ArgumentException)) => If(
        condition,
        () => Add(new Plain($"throw new global::System.{type}(\"{message}\");", [], [], Effect.Reports, IsExpression: false)));
}
