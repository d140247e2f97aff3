using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Passes a leaf through a variable where it is used beyond its block. The reader leaves such uses where a value outlives the branch
/// that made it, as a closure's does, and where a subroutine sees the locals around it.
/// </summary>
internal sealed class Scoping
{
    private readonly Graph _graph;
    private readonly Dictionary<Term, Subroutine?> _homes = [];
    private readonly Dictionary<Term, Cell> _cells = [];

    /// <summary>What stands for each term in the current block, and the order in which those were found.</summary>
    private readonly Dictionary<Term, Term> _visible = [];
    private readonly Stack<Term> _found = [];

    private Scoping(Block body, Graph graph)
    {
        _graph = graph;
        foreach (var statement in body)
        {
            foreach (var leaf in new Block([statement]).All().SelectMany(static inner => inner.Defines))
                _homes[leaf] = (statement as Definition)?.Subroutine;
        }
    }

    public static Block Apply(Block body, Graph graph)
    {
        var scoping = new Scoping(body, graph);
        var loaded = scoping.WithLoads(body, null, null);
        var arguments = scoping._cells.Keys.Where(static term => !term.IsLeaf).SelectMany(scoping.StoreOf);
        var stored = scoping.WithStores(loaded);
        return [.. stored.OfType<Definition>(), .. arguments, .. stored.WithoutDefinitions()];
    }

    private Block WithLoads(Block block, Subroutine? home, Term? counter)
    {
        int outer = _found.Count;
        Block output = [];
        if (counter is { } index)
            Show(index, index);

        foreach (var statement in block)
        {
            var inner = (statement as Definition)?.Subroutine ?? home;
            var mapped = statement.Map(term => Visible(term, home, output));
            output.Add(mapped.MapBlocks(nested => WithLoads(nested, inner, (statement as Loop)?.Counter)));
            foreach (var leaf in statement is Loop ? [] : statement.Defines)
                Show(leaf, leaf);
        }

        while (_found.Count > outer)
            _visible.Remove(_found.Pop());

        return output;
    }

    private Term Show(Term term, Term standIn)
    {
        _visible[term] = standIn;
        _found.Push(term);
        return standIn;
    }

    private Term Visible(Term term, Subroutine? home, Block output)
    {
        if (_visible.TryGetValue(term, out var known))
            return known;

        // A subroutine can take the derivative of a variable, but not that of the routine's own argument.
        bool isArgument = home is not null && term is { Kind: Kind.Real, Node.Operation: Operation.Input }
            && Template.StartsWithLocal(term.Node.Text);
        if (!term.IsLeaf && !isArgument)
            return Show(term, Folding.Rebuild(term, operand => Visible(operand, home, output)));

        if (!_cells.TryGetValue(term, out var cell))
        {
            var (type, owner) = term.IsLeaf ? (term.Node.Text, _homes[term]) : ("", null);
            cell = new Cell(Storage.Variable, term.Kind, term.Name ?? "kept", type) { Home = owner };
            _cells[term] = cell;
        }

        var load = new Load(_graph.Leaf(cell.Holds, term.Name, cell.Type), cell);
        output.Add(load);
        return Show(term, load.Leaf);
    }

    private Block WithStores(Block block) => _cells.Count == 0 ? block : [.. block.SelectMany<Statement, Statement>(statement => statement switch
    {
        Loop loop => [loop with { Body = [.. StoreOf(loop.Counter), .. WithStores(loop.Body)] }],
        _ => [statement.MapBlocks(WithStores), .. statement.Defines.SelectMany(StoreOf)],
    })];

    private IEnumerable<Statement> StoreOf(Term leaf) => _cells.TryGetValue(leaf, out var cell) ? [new Store(cell, leaf)] : [];
}
