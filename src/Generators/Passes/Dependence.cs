using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds what may differ from row to row. The rest is the same in all lanes of a vector, and stays scalar.</summary>
internal sealed class Dependence
{
    private readonly Flow _flow = new();
    private readonly HashSet<(Cell, Block)> _linked = [];
    private readonly Dictionary<Cell, Block> _scopes;
    private readonly bool _countsGuards;
    private readonly Reach _reach;

    /// <param name="body">The statements.</param>
    /// <param name="inputs">The inputs that differ.</param>
    /// <param name="countsGuards">
    /// Whether a value differs if only some rows compute it. Within one vector it does not, since it is computed if any lane needs it.
    /// </param>
    public Dependence(Block body, IEnumerable<Term> inputs, bool countsGuards = false)
    {
        _scopes = body.Scopes();
        _countsGuards = countsGuards;
        foreach (var input in inputs)
            _flow.Mark(input);

        _flow.LinkTerms(body.All(), static term => term.Operands);
        Link(new Nest(body, null, default), null);
        _reach = new Reach(term => _flow.Has(term));
    }

    public bool Differs(Term? term) => term is { } given && _reach.Has(given);

    public bool Differs(Cell? cell) => cell is not null && (cell.Storage == Storage.Scratch || _flow.Has(cell));

    /// <summary>Whether rows may take different ways through a branch or a loop.</summary>
    public bool Diverges(Statement statement) => statement.Uses.Any(use => Differs(use)) || Differs((statement as Loop)?.While);

    /// <summary>Whether some call of a subroutine may be made by only some of the rows.</summary>
    public bool IsMasked(Subroutine subroutine) => _flow.Has(subroutine);

    /// <summary>A statement's mark says that it diverges, and a block's that some of the routine's rows may stay away from it.</summary>
    private void Link(Nest nest, Subroutine? home)
    {
        Flow.Item isMasked = new(nest.Block);
        for (int index = 0; index < nest.Block.Count; index++)
        {
            var statement = nest.Block[index];
            Flow.Item diverges = new(nest.Block, index);
            if (statement is Branch or Loop or Call)
                Link(statement.Uses, (statement as Loop)?.While, diverges);

            LinkResults(statement, diverges);
            if (statement is Store store)
                LinkStore(store, nest, home);
            else if (statement is Call call)
                LinkBoth(isMasked, diverges, call.Callee);

            foreach (var inner in statement.Blocks)
            {
                var subroutine = (statement as Definition)?.Subroutine;
                LinkBoth(subroutine ?? isMasked, diverges, new(inner));
                Link(new Nest(inner, nest, diverges), subroutine ?? home);
            }
        }
    }

    private void LinkResults(Statement statement, Flow.Item diverges)
    {
        if (statement is Loop { Trips: { } trips })
            _flow.Link(diverges, trips);

        foreach (var leaf in statement is Loop ? [] : statement.Defines)
        {
            if (statement is Vertex or Plain { IsStable: false } || (statement is Allocate && _countsGuards))
                _flow.Mark(leaf);
            else if (statement is not Allocate)
                Link((_countsGuards ? statement : statement with { Guard = null }).Uses, statement.Touched, leaf);
        }
    }

    /// <summary>A variable that only some rows write differs, unless no other row can see it. None can see a port.</summary>
    private void LinkStore(Store store, Nest nest, Subroutine? home)
    {
        var cell = store.Cell;
        _flow.Link(store.Value, cell);
        if (!cell.IsVariable || cell.IsPort)
            return;

        if (store.Guard is { } guard)
            _flow.Link(guard, cell);

        if (cell.Home != home)
        {
            _flow.Link(new(nest.Block), cell);
            return;
        }

        for (; nest.Block != _scopes[cell] && _linked.Add((cell, nest.Block)); nest = nest.Outer!)
            _flow.Link(nest.Owner, cell);
    }

    private void Link(IEnumerable<Term> terms, Cell? cell, Flow.Item to)
    {
        foreach (var term in terms)
            _flow.Link(term, to);

        if (cell?.Storage == Storage.Scratch)
            _flow.Mark(to);
        else if (cell is not null)
            _flow.Link(cell, to);
    }

    private void LinkBoth(Flow.Item first, Flow.Item second, Flow.Item to)
    {
        _flow.Link(first, to);
        _flow.Link(second, to);
    }

    /// <summary>A block, with the one around it and the statement there that holds it.</summary>
    private sealed record Nest(Block Block, Nest? Outer, Flow.Item Owner);
}
