using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Makes a kernel with a row in each lane work on two vectors of rows at once. They share the loops, the checks and all else that is the
/// same for every row, each sum is stored once for both, and the processor has two chains of operations to overlap.
/// </summary>
internal sealed class Pairing
{
    /// <summary>Twice a longer kernel has so many locals that the JIT stops inlining.</summary>
    private const int LargestPaired = 300;

    private const string Suffix = "2";

    private readonly Renaming _second = new();
    private readonly Dictionary<Cell, Cell> _cells = [];
    private readonly Dependence _lanes;

    private Pairing(Block body, Term[] inputs, Dependence lanes)
    {
        _lanes = lanes;
        foreach (var input in inputs)
            _second.Bind(input, input.Graph.Given(Template.Key(input.Node.Text).Trim() + Suffix, input.Kind));

        Inputs = [.. inputs, .. inputs.Select(_second.Of)];
        Body = Pair(body);
    }

    public Block Body { get; }

    /// <summary>Those of the first vector, and then those of the second.</summary>
    public Term[] Inputs { get; }

    /// <summary>Null if the two vectors might part ways, or if the kernel would gain nothing.</summary>
    /// <param name="body">The kernel, which is differentiated already.</param>
    /// <param name="inputs">The inputs that have a lane for each row.</param>
    public static Pairing? Of(Block body, Term[] inputs)
    {
        var lanes = new Dependence(body, inputs);
        bool Suits(Statement statement) => statement switch
        {
            // A tape that grows in a nest of loops is long, and twice as much would leave the cache.
            Loop loop when loop.Body.All().Exists(static inner => inner is Allocate { Storage: Storage.Tape }) => false,
            Branch or Loop => !lanes.Diverges(statement),
            Allocate => !lanes.Differs(statement.Guard),
            _ => statement is Load or Store or Check or Handover or Plain { Effect: not Effect.Unknown },
        };
        return body.Size() <= LargestPaired && body.All().TrueForAll(Suits) ? new Pairing(body, inputs, lanes) : null;
    }

    /// <summary>The second vector's term for one of the first's.</summary>
    public Term? Partner(Term term) => _second.Of(term) is var second && second != term ? second : null;

    private Block Pair(Block block) => [.. block.SelectMany<Statement, Statement>(statement => statement switch
    {
        Branch or Loop => [statement.MapBlocks(Pair)],
        Store { Cell.Storage: Storage.Sums } sum when !_lanes.Differs(sum.Index) && !_lanes.Differs(sum.Guard) =>
            [sum with { Value = sum.Value + _second.Of(sum.Value) }],
        _ when Differs(statement with { Guard = null }) => [statement, Second(statement)],
        { Guard: { } guard } => [statement with { Guard = guard | _second.Of(guard) }],
        _ => [statement],
    })];

    private bool Differs(Statement statement) =>
        statement is Handover or Plain { IsStable: false } or Store { Cell.Storage: Storage.Sums }
        || _lanes.Differs(statement.Touched) || statement.Uses.Concat(statement.Defines).Any(term => _lanes.Differs(term));

    private Statement Second(Statement statement) => _second.Apply([statement])[0] switch
    {
        Load load => load with { Cell = Second(load.Cell) },
        Store store => store with { Cell = Second(store.Cell) },
        var other => other,
    };

    /// <summary>Data is the same memory, but a cell of its own gets its own columns.</summary>
    private Cell Second(Cell cell)
    {
        if (cell.Storage is Storage.Point or Storage.Sums)
            return cell;

        string name = cell.Storage == Storage.Data ? cell.Name : cell.Name + Suffix;
        return _cells.TryGetValue(cell, out var second)
            ? second
            : _cells[cell] = new Cell(cell.Storage, cell.Holds, name, cell.Type) { KeepsOrder = cell.KeepsOrder };
    }
}
