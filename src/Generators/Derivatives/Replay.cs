using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Bounds the tape of a nest of loops, such as one that fills a matrix. Once the tape is long, an iteration of the outer loop drops what it
/// has kept, and the reverse sweep runs it again just before it needs that. This takes iterations that do not build on each other.
/// </summary>
internal sealed class Replay
{
    /// <summary>The length beyond which the tape is dropped. It is 4 MB, and a longer one would not stay in the caches.</summary>
    private const int LongestTape = 1 << 19;

    private readonly Block _body;
    private readonly HashSet<Cell> _locals;

    /// <summary>The addresses in scratch that an iteration takes for itself.</summary>
    private readonly Reach _own;

    private Replay(Block body, HashSet<Cell> locals)
    {
        _body = body;
        _locals = locals;
        var scratch = body.All().OfType<Allocate>().Where(static one => one.Storage == Storage.Scratch);
        _own = new Reach(scratch.Select(static one => one.Start).ToSet().Contains);
    }

    /// <summary>The loop and its twin with a bounded tape, or as they are if an iteration cannot run again.</summary>
    /// <param name="loop">The loop, with what it keeps on the tape.</param>
    /// <param name="twin">Its twin in the reverse sweep.</param>
    /// <param name="locals">The variables that live within an iteration.</param>
    /// <param name="visible">The leaves from outside that the reverse sweep has without the tape.</param>
    public static (Loop Loop, Loop Twin) Apply(Loop loop, Loop twin, HashSet<Cell> locals, HashSet<Term> visible)
    {
        var replay = new Replay(loop.Body, locals);
        if (!loop.Body.All().Exists(static statement => statement is Allocate { Storage: Storage.Tape }) || replay.Taping(visible) is not { } taping)
            return (loop, twin);

        var graph = loop.Counter.Graph;
        Allocate Frame(Term length, bool releases = false) => new(graph.Leaf(Kind.Integer, "frame"), Storage.Tape, length, releases);
        Allocate first = Frame(graph.Integer(0)), last = Frame(graph.Integer(0));
        Allocate pushed = Frame(graph.Integer(1)), popped = Frame(graph.Integer(1), true);
        var isLong = last.Start > graph.Integer(LongestTape);
        var flags = new Cell(Storage.Tape, Kind.Flag, "tape");
        var wasDropped = new Load(graph.Leaf(Kind.Flag, "wasDropped"), flags, popped.Start);
        var release = Frame(isLong.Choose(last.Start - first.Start, graph.Integer(0)), releases: true);
        Block dropping = [last, release, pushed, new Store(flags, isLong, pushed.Start)];

        var renaming = new Renaming();
        renaming.Bind(loop.Counter, twin.Counter);
        return (
            loop with { Body = [first, .. loop.Body, .. dropping] },
            twin with { Body = [popped, wasDropped, new Branch(wasDropped.Leaf, renaming.Apply(taping), []), .. twin.Body] });
    }

    /// <summary>The statements of an iteration that fill the tape, or null if they might do otherwise in the reverse sweep.</summary>
    private Block? Taping(HashSet<Term> visible)
    {
        if (_body.All().Exists(statement => statement is Call or MatrixStep or Handover || LetsScratchOut(statement)))
            return null;

        // Reads of the tape at the end keep alive all that goes into it.
        var tapes = _body.Written().Where(static cell => cell.Storage == Storage.Tape);
        var graph = _body.All().SelectMany(static statement => statement.Defines).First().Graph;
        Load[] reads = [.. tapes.Select(cell => new Load(graph.Leaf(cell.Holds), cell, graph.Integer(0)))];
        var pruned = Pruning.Apply([.. WithoutEffects(_body), .. reads, new Handover("", [.. reads.Select(static read => read.Leaf)])]);
        Block taping = [.. pruned.Take(pruned.Count - reads.Length - 1)];

        // The tape holds no objects.
        var statements = taping.All();
        var defined = statements.SelectMany(static statement => statement.Defines).ToSet();
        bool needsObject = Term.PartsOf(statements.SelectMany(static statement => statement.Uses))
            .Exists(term => term is { IsLeaf: true, Kind: Kind.Object } && !defined.Contains(term) && !visible.Contains(term));
        return !needsObject && statements.TrueForAll(Repeats) ? taping : null;
    }

    /// <summary>Whether an address in the iteration's own scratch is used as anything but the index of a load or a store.</summary>
    private bool LetsScratchOut(Statement statement) =>
        Term.PartsOf(statement.Uses).Exists(term => term.Node.Operation == Operation.Select && _own.Has(term))
        || (statement is not (Load or Store { Cell.Storage: Storage.Tape })
            && (statement is Store store ? _own.Has(store.Value) : statement.Uses.Any(_own.Has)));

    /// <summary>Leaves out the checks and the stores whose work is done for good in the forward sweep.</summary>
    private Block WithoutEffects(Block block) =>
    [
        .. block.Where(statement => statement switch
        {
            Store { Cell.IsVariable: true } store => _locals.Contains(store.Cell),
            Store store => store.Cell.Storage == Storage.Tape || _own.Has(store.Index!.Value),
            _ => statement is not (Check or Plain { Effect: Effect.Reports, Outputs: [] }),
        }).Select(statement => statement.MapBlocks(WithoutEffects) with { IsPinned = false }),
    ];

    private bool Repeats(Statement statement) => statement switch
    {
        Load { Cell.IsVariable: true } or Loop { While: not null } => _locals.Contains(statement.Touched!),
        Load load => load.IsStable || (load.Cell.Storage == Storage.Scratch && (load.IsFinal || _own.Has(load.Index!.Value))),
        Plain plain => plain.IsStable,
        _ => true,
    };
}
