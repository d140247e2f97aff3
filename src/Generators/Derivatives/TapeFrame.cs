using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <param name="Leaves">All that the forward sweep defines.</param>
/// <param name="OutermostLeaves">Those outside every loop and branch, which the reverse sweep can still see.</param>
/// <param name="Lanes">What differs between the lanes, if the code will have a row in each.</param>
internal sealed record ForwardSweep(HashSet<Term> Leaves, HashSet<Term> OutermostLeaves, Dependence? Lanes);

/// <summary>
/// Gives a block's backward twin the values of the forward run that it needs. Cheap ones are computed or loaded again, and the
/// others are kept on the tape.
/// </summary>
internal sealed class TapeFrame
{
    /// <summary>To compute a value again by more operations than this is slower than to load it.</summary>
    private const int MostRepeated = 64;

    private readonly Dictionary<Term, Term> _restored = [];
    private readonly List<(Term Value, Term Leaf, Cell Cell)> _kept = [];
    private readonly Dictionary<Term, Load> _reloadable;

    /// <summary>What <see cref="CanReload"/> has found since the tape last grew.</summary>
    private readonly Dictionary<Term, bool> _verdicts = [];
    private readonly Block _reloads = [];
    private readonly Block _forward;
    private readonly Block _backward;
    private readonly Reach _own;
    private readonly Reach _reversed;
    private readonly Graph _graph;

    /// <param name="graph">The routine's graph.</param>
    /// <param name="forward">The block.</param>
    /// <param name="backward">Its twin, which still refers to the block's leaves.</param>
    /// <param name="loop">The loop whose body the block is.</param>
    /// <param name="sweep">The whole routine's leaves.</param>
    public TapeFrame(Graph graph, Block forward, Block backward, Loop? loop, ForwardSweep sweep)
    {
        _graph = graph;
        _forward = forward;
        var own = forward.SelectMany(static statement => statement.Defines).ToSet();
        if (loop is not null)
        {
            Counter = graph.Leaf(Kind.Integer, loop.Counter.Name);
            _restored[loop.Counter] = Counter;
            own.Add(loop.Counter);
        }

        _own = new Reach(own.Contains);
        _reversed = new Reach(term => term.IsLeaf && !sweep.Leaves.Contains(term));

        // The tape holds no arrays, and gathering a vector again costs more than keeping it.
        var stride = loop is null ? null : new Stride(loop);
        _reloadable = forward.OfType<Load>()
            .Where(load => (load.IsStable || load.IsFinal) && (load.Source is not { IsLeaf: true } source || sweep.OutermostLeaves.Contains(source)))
            .Where(load => sweep.Lanes?.Differs(load.IsFinal ? load.Index : load.Leaf) != true || stride?.Start(load) is not null)
            .ToDictionary(static load => load.Leaf);
        _backward = backward.Map(Restore);
    }

    /// <summary>The counter of the loop's twin.</summary>
    public Term Counter { get; }

    /// <summary>Whether what the block holds or calls may push frames of its own.</summary>
    public bool HasInnerFrames => _forward.All().Exists(static statement => statement is Call or Allocate { Storage: Storage.Tape });

    /// <summary>The block, which ends by pushing a frame.</summary>
    public Block PushAfter()
    {
        var frame = NewFrame(_graph.Integer(_kept.Count), releases: false);
        return _kept.Count == 0 ? _forward : [.. _forward, frame, .. Stores(item => frame.Start + item)];
    }

    /// <summary>The twin, which starts by popping that frame.</summary>
    public Block PopBefore()
    {
        var frame = NewFrame(_graph.Integer(_kept.Count), releases: true);
        Block loads = _kept.Count == 0 ? [] : [frame, .. Loads(item => frame.Start + item)];
        return [.. loads, .. _reloads, .. _backward];
    }

    /// <summary>A loop without inner frames and its twin, with one frame in all: a column for each value, as vector code needs.</summary>
    public (Block Forward, Block Backward) AsColumns(Loop loop, Loop twin)
    {
        if (_kept.Count == 0)
            return ([loop with { Body = _forward }], [twin with { Body = PopBefore() }]);

        var count = loop.Count!.Value.AtLeastZero();
        var length = count * count.Of(_kept.Count);
        Allocate pushed = NewFrame(length, releases: false), popped = NewFrame(length, releases: true);
        Block forward = [.. _forward, .. Stores(item => pushed.Start + (item * count) + loop.Counter)];
        Block backward = [.. Loads(item => popped.Start + (item * count) + Counter), .. _reloads, .. _backward];
        return ([pushed, loop with { Body = forward }], [popped, twin with { Body = backward }]);
    }

    private Allocate NewFrame(Term length, bool releases) => new(_graph.Leaf(Kind.Integer, "frame"), Storage.Tape, length, releases);

    private IEnumerable<Statement> Stores(Func<Term, Term> index) =>
        _kept.Select((kept, item) => new Store(kept.Cell, kept.Value, index(_graph.Integer(item))));

    private IEnumerable<Statement> Loads(Func<Term, Term> index) =>
        _kept.Select((kept, item) => new Load(kept.Leaf, kept.Cell, index(_graph.Integer(item))));

    private Term Restore(Term term)
    {
        if (!_own.Has(term))
            return term;

        if (!_restored.TryGetValue(term, out var restored))
        {
            restored = CanReload(term) ? Reload(_reloadable[term])
                : !_reversed.Has(term) && (MustKeep(term) || Missing(term) > 1) ? Keep(term)
                : Folding.Rebuild(term, Restore);
            _restored[term] = restored;
        }

        return restored;
    }

    private bool CanReload(Term term)
    {
        if (!_reloadable.TryGetValue(term, out var load))
            return false;

        if (!_verdicts.ContainsKey(term))
            _verdicts[term] = load.Uses.All(use => Missing(use) == 0);

        return _verdicts[term];
    }

    private bool MustKeep(Term term) =>
        term.IsLeaf ? !CanReload(term) : term.IsCostly || term.Node.Operation == Operation.Divide;

    /// <summary>How many more values the tape would hold if this term were computed again. A long computation counts as many.</summary>
    private int Missing(Term term)
    {
        HashSet<Term> seen = [];
        return Count(term);

        int Count(Term part) =>
            !_own.Has(part) || _restored.ContainsKey(part) || !seen.Add(part) ? 0
            : seen.Count > MostRepeated ? MostRepeated
            : MustKeep(part) ? 1
            : part.Operands.Sum(Count);
    }

    private Term Keep(Term term)
    {
        var leaf = _graph.Leaf(term.Kind, term.Name);
        _verdicts.Clear();
        _kept.Add((term, leaf, new Cell(Storage.Tape, term.Kind, "tape")));
        return leaf;
    }

    private Term Reload(Load load)
    {
        var again = (Load)load.Map(Restore) with { Leaf = _graph.Leaf(load.Leaf.Kind, load.Leaf.Name) };
        _reloads.Add(again);
        return again.Leaf;
    }
}
