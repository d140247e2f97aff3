using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds what may differ from row to row. The rest is the same in all lanes of a vector, and stays scalar.</summary>
internal sealed class Dependence
{
    private readonly HashSet<Term> _sources;
    private readonly HashSet<Cell> _cells = [];
    private readonly HashSet<Subroutine> _masked = [];
    private readonly Dictionary<Cell, Block> _scopes;
    private readonly bool _countsGuards;
    private Reach _reach;

    /// <param name="body">The statements.</param>
    /// <param name="inputs">The inputs that differ.</param>
    /// <param name="countsGuards">
    /// Whether a value differs if only some rows compute it. Within one vector it does not, since it is computed if any lane needs it.
    /// </param>
    public Dependence(Block body, IEnumerable<Term> inputs, bool countsGuards = false)
    {
        _sources = [.. inputs];
        _scopes = body.Scopes();
        _countsGuards = countsGuards;
        int known;
        do
        {
            known = Known;
            _reach = new Reach(_sources.Contains);
            Visit(body, [], null, isMasked: false);
        }
        while (known < Known);
    }

    private int Known => _sources.Count + _cells.Count + _masked.Count;

    public bool Differs(Term? term) => term is { } given && _reach.Has(given);

    public bool Differs(Cell? cell) => cell is not null && (cell.Storage == Storage.Scratch || _cells.Contains(cell));

    /// <summary>Whether rows may take different ways through a branch or a loop.</summary>
    public bool Diverges(Statement statement) => statement.Uses.Any(use => Differs(use)) || Differs((statement as Loop)?.While);

    /// <summary>Whether some call of a subroutine may be made by only some of the rows.</summary>
    public bool IsMasked(Subroutine subroutine) => _masked.Contains(subroutine);

    /// <param name="block">The statements.</param>
    /// <param name="together">The blocks around it whose rows all come here if one does.</param>
    /// <param name="home">The subroutine that holds it.</param>
    /// <param name="isMasked">Whether some of the routine's rows may stay away.</param>
    private void Visit(Block block, HashSet<Block> together, Subroutine? home, bool isMasked)
    {
        together.Add(block);
        foreach (var statement in block)
        {
            if (statement is Store store && (Differs(store.Value) || IsPartial(store)))
                _cells.Add(store.Cell);

            if (statement is Loop { Trips: { } trips } && Diverges(statement))
                _sources.Add(trips);
            else if (DefinesDifferent(statement))
                _sources.UnionWith(statement.Defines);

            if (statement is Call call && (isMasked || Diverges(call)))
                _masked.Add(call.Callee);

            foreach (var inner in statement.Blocks)
            {
                if (statement is Definition { Subroutine: var subroutine })
                    Visit(inner, [], subroutine, IsMasked(subroutine));
                else
                    Visit(inner, Diverges(statement) ? [] : together, home, isMasked || Diverges(statement));
            }
        }

        // A variable that only some rows write differs, unless no other row can see it. None can see a port.
        bool IsPartial(Store store) => store.Cell is { IsVariable: true, IsPort: false } cell
            && (Differs(store.Guard) || (cell.Home == home ? !together.Contains(_scopes[cell]) : isMasked));
    }

    private bool DefinesDifferent(Statement statement) => statement switch
    {
        Load load => Differs(load.Cell) || Differs(load.Index) || Differs(load.Source) || IsGuarded(load),
        Plain plain => !plain.IsStable || plain.Inputs.Any(input => Differs(input)) || IsGuarded(plain),
        Allocate => _countsGuards,
        _ => false,
    };

    private bool IsGuarded(Statement statement) => _countsGuards && Differs(statement.Guard);
}
