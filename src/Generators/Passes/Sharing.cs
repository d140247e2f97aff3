using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>What the parts of an objective cost, as terms of the model's fields.</summary>
/// <param name="Sizes">The statements that find the lengths in those terms.</param>
/// <param name="Shared">The multiply-adds that the parts divide among themselves.</param>
/// <param name="Repeated">Those that every part does again.</param>
internal sealed record PartCosts(Block Sizes, Term Shared, Term Repeated);

/// <summary>
/// Turns an objective into a mean of parts, which a sweep shares among the threads as it does rows. Each part runs the whole routine, but
/// only its own stretch of each long loop. That takes loops whose iterations only add to sums, and a result that is linear in those.
/// What the result has besides counts in the first part alone.
/// </summary>
internal sealed class Sharing
{
    /// <summary>Each loop that is tried takes a pass over the routine.</summary>
    private const int MostTried = 8;

    private readonly List<Loop> _shared;
    private readonly Dictionary<Term, Term> _summands = [];
    private readonly Term _part, _parts;

    /// <summary>The variables of which each part holds only a summand.</summary>
    private readonly HashSet<Cell> _cells;

    /// <summary>The terms that are computed from those.</summary>
    private readonly Reach _partial;

    private Sharing(Routine routine, List<Loop> shared, IEnumerable<Cell> sums)
    {
        (_shared, _cells) = (shared, [.. sums]);
        _part = routine.Graph.Given("row", Kind.Integer);
        _parts = routine.Graph.Input(Template.Local("sweep") + ".Rows", Kind.Integer);
        var statements = routine.Whole.All();
        int known;
        do
        {
            known = _cells.Count;
            var leaves = statements.OfType<Load>().Where(load => _cells.Contains(load.Cell)).Select(static load => load.Leaf).ToSet();
            _partial = new Reach(leaves.Contains);
            _cells.UnionWith(statements.OfType<Store>().Where(store => _partial.Has(store.Value)).Select(static store => store.Cell));
        }
        while (_cells.Count > known);

        var inLoops = new Block(shared).All().ToSet();
        IsLinear = _cells.All(static cell => cell is { IsVariable: true, Holds: Kind.Real })
            && !new Block(routine.Body.OfType<Definition>()).All().Exists(statement => statement.Cells.Any(_cells.Contains))
            && !inLoops.Any(statement => statement.Uses.Any(_partial.Has))
            && Term.UsedBy(statements).TrueForAll(IsLinearIn)
            && statements.TrueForAll(statement => statement is Store or Handover || !statement.Uses.Any(_partial.Has));
    }

    private bool IsLinear { get; }

    /// <summary>The routine of one part, or null if no loop can be shared or the cost of the rest is not known.</summary>
    public static (Routine Part, PartCosts Costs)? Apply(Routine routine)
    {
        var statements = routine.Body.All();
        if (statements.Exists(static statement => statement is Plain { Effect: Effect.Unknown }))
            return null;

        var (calls, scopes) = (new CallGraph(routine.Body), routine.Body.Scopes());
        Sharing? found = null;
        foreach (var loop in Outermost(routine.Body).OrderByDescending(static loop => loop.Body.Size()).Take(MostTried))
        {
            if (Sums(loop, calls, scopes) is { Count: > 0 } sums
                && new Sharing(routine, [.. found?._shared ?? [], loop], sums.Concat(found?._cells ?? [])) is { IsLinear: true } wider)
            {
                found = wider;
            }
        }

        return found is not null && Costing.OfParts(routine, found._shared, found.WithoutShared(routine.Whole)) is { } costs
            ? (routine.Through(found.Rewrite), costs)
            : null;
    }

    private static IEnumerable<Loop> Outermost(Block block) => block.SelectMany(static statement => statement switch
    {
        Loop { IsCounted: true } loop => [loop],
        Branch => statement.Blocks.SelectMany(Outermost),
        _ => [],
    });

    /// <summary>The variables that a loop adds to, or null if an iteration leaves anything else behind.</summary>
    private static List<Cell>? Sums(Loop loop, CallGraph calls, Dictionary<Cell, Block> scopes)
    {
        var reached = calls.Reached(loop.Body);
        var blocks = new Block([loop]).All().SelectMany(static statement => statement.Blocks).ToSet();
        var starts = reached.OfType<Allocate>().Select(static allocation => allocation.Start).ToSet();
        bool IsLocal(Cell cell) => cell.IsPort || cell.Home is not null || blocks.Contains(scopes[cell]);
        bool IsOwn(Term address) => starts.Contains(address) || (address.Node.Operation == Operation.Add && address.Operands.Any(IsOwn));
        bool Stays(Statement statement) => statement switch
        {
            Store { Cell.IsVariable: true } store => IsLocal(store.Cell),
            Store store => IsOwn(store.Index!.Value),
            MatrixStep step => IsOwn(step[step.Target].Start),
            _ => true,
        };
        var leaving = reached.FindAll(statement => !Stays(statement));
        return leaving.TrueForAll(static one => one is Store { Adds: true, Cell.IsVariable: true })
            ? leaving.ConvertAll(static one => one.Touched!)
            : null;
    }

    private bool IsLinearIn(Term term) => !_partial.Has(term) || term.Node.Operation switch
    {
        Operation.Leaf or Operation.Add or Operation.Subtract or Operation.Negate or Operation.Select => true,
        Operation.Multiply => !term.Operands.All(_partial.Has),
        Operation.Divide => !_partial.Has(term.B),
        _ => false,
    };

    private Block WithoutShared(Block block) => [.. block.Except(_shared).Select(statement => statement.MapBlocks(WithoutShared))];

    private Block Rewrite(Block block) => [.. block.SelectMany<Statement, Statement>(statement => statement switch
    {
        Loop loop when _shared.Contains(loop) => Stretch(loop),
        Store store when _cells.Contains(store.Cell) => [store with { Value = Summand(store.Value) }],
        Handover result => [result.Map(value => _parts.ToReal() * Summand(value))],
        _ => [statement.MapBlocks(Rewrite)],
    })];

    private Block Stretch(Loop loop)
    {
        string code = $"global::Composable.Authoring.Parallelism.Boundary({Template.Input(0)}, {Template.Input(1)}, {Template.Input(2)})";
        Plain Boundary(string name, Term part) =>
            new(code, [loop.Count!.Value.AtLeastZero(), part, _parts], [_part.Graph.Leaf(Kind.Integer, name)], Effect.None, IsExpression: true)
            {
                IsStable = true,
            };
        Plain first = Boundary("first", _part), end = Boundary("end", 1 + _part);
        var shifted = new Renaming();
        shifted.Bind(loop.Counter, first.Outputs[0] + loop.Counter);
        return [first, end, loop with { Count = end.Outputs[0] - first.Outputs[0], Body = loop.Body.Map(shifted.Of) }];
    }

    /// <summary>What this part has of a term, so that all parts' add up to it.</summary>
    private Term Summand(Term term)
    {
        if (!_summands.TryGetValue(term, out var summand))
        {
            _summands[term] = summand = term.Node.Operation switch
            {
                _ when !_partial.Has(term) => _part.IsZero().Choose(term, term.Of(0)),
                Operation.Add or Operation.Subtract => Folding.Rebuild(term, Summand),
                Operation.Select => term.A.Choose(Summand(term.B), Summand(term.C)),
                _ => Folding.Rebuild(term, operand => _partial.Has(operand) ? Summand(operand) : operand),
            };
        }

        return summand;
    }
}
