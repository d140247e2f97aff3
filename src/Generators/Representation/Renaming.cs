namespace Composable.Generators.Representation;

/// <summary>Puts other terms in place of some, so that a copy of statements can stand in the same routine as they do.</summary>
internal sealed class Renaming
{
    private readonly Dictionary<Term, Term> _known = [];

    public void Bind(Term term, Term other) => _known[term] = other;

    /// <summary>A new leaf, which from now on stands for the term.</summary>
    public Term Fresh(Term term) => _known[term] = term.Graph.Leaf(term.Kind, term.Name, term.IsLeaf ? term.Node.Text : "");

    public Term Of(Term term) => _known.TryGetValue(term, out var known) ? known : _known[term] = Folding.Rebuild(term, Of);

    /// <summary>The statements, with new leaves for all that they define.</summary>
    public Block Apply(Block block) => [.. block.Select(statement => Redefine(statement.Map(Of)).MapBlocks(Apply))];

    private Statement Redefine(Statement statement) => statement switch
    {
        Load load => load with { Leaf = Fresh(load.Leaf) },
        Allocate allocation => allocation with { Start = Fresh(allocation.Start) },
        Plain plain => plain with { Outputs = [.. plain.Outputs.Select(Fresh)] },
        Loop loop => loop with { Counter = Fresh(loop.Counter), Trips = loop.Trips is { } trips ? Fresh(trips) : null },
        _ => statement,
    };
}
