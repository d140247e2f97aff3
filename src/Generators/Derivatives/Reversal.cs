using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Differentiates in reverse. Each block gets a twin that runs backwards, and adds to the sums what its loads from the point
/// contribute. So does each subroutine, whose twin is called where the twin of a call stands.
/// </summary>
internal sealed class Reversal
{
    public const string Suffix = "Slope";

    private readonly Dictionary<Term, int> _ages = [];
    private readonly Dictionary<Block, int> _starts = [];
    private readonly Dictionary<Cell, Cell> _twins = [];
    private readonly Dictionary<Subroutine, Subroutine> _subroutines;
    private readonly Cell _sums = new(Storage.Sums, Kind.Real, "sums");
    private readonly ILookup<Block, Cell> _declared;
    private readonly Activity _activity;
    private readonly ChainRule _rule;
    private readonly ForwardSweep _sweep;
    private readonly Graph _graph;
    private int _position;

    /// <summary>The subroutine that receives the statements of the reverse sweep, or null for the routine itself.</summary>
    private Subroutine? _home;

    private Reversal(Routine routine, Dependence? lanes, Func<Term, Term>? carefulRate)
    {
        _graph = routine.Graph;
        _activity = new Activity(routine.Body, [], [routine.Result]);
        _rule = new ChainRule(_activity, carefulRate ?? (static term => term), isCareful: carefulRate is not null, sharesDivisions: true);
        _declared = routine.Body.Scopes().ToLookup(static pair => pair.Value, static pair => pair.Key);
        var calls = new CallGraph(routine.Body);
        _subroutines = routine.Body.OfType<Definition>()
            .Where(definition => calls.Reached(definition.Body).Exists(one => one.Cells.Any(_activity.IsActive)))
            .ToDictionary(static definition => definition.Subroutine, static definition => new Subroutine(definition.Subroutine.Name + Suffix));
        Number(routine.Body);
        _sweep = new ForwardSweep([.. _ages.Keys], [.. routine.Body.SelectMany(static statement => statement.Defines)], lanes);
    }

    /// <summary>The routine's statements with what they now keep, and those that add the gradient times the seed.</summary>
    /// <param name="routine">A function of the point.</param>
    /// <param name="seed">The result's weight.</param>
    /// <param name="lanes">What differs between the lanes, if the code will have a row in each.</param>
    /// <param name="carefulRate">For careful rules, each term's derivative along a direction.</param>
    public static (Block Forward, Block Backward) Apply(Routine routine, Term seed, Dependence? lanes, Func<Term, Term>? carefulRate = null)
    {
        var reversal = new Reversal(routine, lanes, carefulRate);
        var adjoints = reversal.NewAdjoints();
        adjoints.Add(routine.Result, seed);
        return reversal.Reverse(routine.Body, adjoints);
    }

    private void Number(Block block)
    {
        _starts[block] = _position;
        foreach (var statement in block)
        {
            // A counter belongs to the loop's body, and the number of trips to what follows it.
            if (statement is Loop loop)
                _ages[loop.Counter] = _position;

            foreach (var inner in statement.Blocks)
                Number(inner);

            foreach (var leaf in statement.Defines.Where(leaf => !_ages.ContainsKey(leaf)))
                _ages[leaf] = _position;

            _position++;
        }
    }

    private int Age(Term term)
    {
        if (!_ages.TryGetValue(term, out int age))
        {
            age = term.Operands.Select(Age).DefaultIfEmpty(-1).Max();
            _ages[term] = age;
        }

        return age;
    }

    private Adjoints NewAdjoints() => new(_activity, _rule, Age);

    private Cell Twin(Cell cell)
    {
        if (!_twins.TryGetValue(cell, out var twin))
        {
            twin = cell.Storage == Storage.Point ? _sums : cell.Twin(Suffix, Twin);
            _twins[cell] = twin;
        }

        return twin;
    }

    /// <summary>A subroutine that touches nothing active has no twin, and stands for it.</summary>
    private Subroutine Twin(Subroutine subroutine) => _subroutines.TryGetValue(subroutine, out var twin) ? twin : subroutine;

    private (Block Forward, Block Backward) Reverse(Block block, Adjoints adjoints)
    {
        Block backward = [.. _declared[block].Where(_activity.IsActive).Select(cell => new Store(Twin(cell), _graph.Constant(0)))];
        var forward = Enumerable.Reverse(block).Select(statement => Reverse(statement, adjoints, backward)).ToList();
        adjoints.PassOn(_starts[block]);
        return ([.. Enumerable.Reverse(forward).SelectMany(static statements => statements)], backward);
    }

    /// <summary>Appends a statement's twin, and returns what takes the statement's place.</summary>
    private Block Reverse(Statement statement, Adjoints adjoints, Block backward)
    {
        switch (statement)
        {
            case Load load when _activity.IsActive(load.Leaf) && adjoints.Take(load.Leaf) is { } adjoint:
                backward.Add(new Store(Twin(load.Cell), adjoint, load.Index, Adds: true) { Guard = load.Guard });
                break;
            case Store store when _activity.IsActive(store.Cell):
                var twin = Twin(store.Cell);
                var read = new Load(_graph.Leaf(Kind.Real, twin.Name), twin, store.Index);
                backward.Add(read);
                if (!store.Adds)
                    backward.Add(new Store(twin, _graph.Constant(0), store.Index));

                adjoints.Add(store.Value, read.Leaf);
                break;
            case MatrixStep step:
                var (kept, slopes) = new MatrixRules(step, cell => _activity.IsActive(cell) ? Twin(cell) : null).Reverse();
                backward.AddRange(slopes);
                return kept;
            case Branch branch:
                return Reverse(branch, adjoints, backward);
            case Loop loop:
                return Reverse(loop, adjoints, backward);
            case Definition definition when _subroutines.TryGetValue(definition.Subroutine, out var reversed):
                return Reverse(definition, reversed, backward);
            case Call call when _subroutines.TryGetValue(call.Callee, out var callee):
                backward.Add(new Call(callee));
                break;
        }

        return [statement];
    }

    private Block Reverse(Branch branch, Adjoints adjoints, Block backward)
    {
        Arm then = Inner(branch.Then, null), otherwise = Inner(branch.Else, null);
        if (then.Backward.Count + otherwise.Backward.Count == 0)
            return [branch];

        // Lanes may run both arms, and the frame that was pushed last must be popped first.
        var twin = new Branch(!branch.Condition, otherwise.Frame.PopBefore(), then.Frame.PopBefore());
        backward.AddRange([.. then.Zeros, .. otherwise.Zeros, twin]);
        Collect(then, branch.Condition, adjoints, backward);
        Collect(otherwise, !branch.Condition, adjoints, backward);
        return [branch with { Then = then.Frame.PushAfter(), Else = otherwise.Frame.PushAfter() }];
    }

    private Block Reverse(Loop loop, Adjoints adjoints, Block backward)
    {
        var body = Inner(loop.Body, loop);
        if (body.Backward.Count == 0)
            return [loop];

        if (!loop.IsCounted)
        {
            loop = loop with { Trips = _graph.Leaf(Kind.Integer, "trips") };
            _sweep.Leaves.Add(loop.Trips.Value);
        }

        var twin = new Loop(body.Frame.Counter, loop.Trips ?? loop.Count, null, []) { Descends = true };
        bool needsStack = !loop.IsInnermost && (loop.IsOutermost || body.Frame.HasInnerFrames);
        bool isFlat = loop.IsCounted && _sweep.Lanes?.Diverges(loop) != true && !needsStack;
        var (before, after) = isFlat
            ? body.Frame.AsColumns(loop, twin)
            : Stacked(loop, twin, body.Frame);
        backward.AddRange([.. body.Zeros, .. after]);
        Collect(body, _graph.Always, adjoints, backward);
        return before;
    }

    /// <summary>A loop and its twin with a frame for each iteration.</summary>
    private (Block Forward, Block Backward) Stacked(Loop loop, Loop twin, TapeFrame frame)
    {
        var pair = (Loop: loop with { Body = frame.PushAfter() }, Twin: twin with { Body = frame.PopBefore() });
        if (loop.IsOutermost && loop.Body.All().Exists(static statement => statement is Loop))
        {
            var blocks = loop.Body.All().SelectMany(static statement => statement.Blocks).Append(loop.Body);
            pair = Replay.Apply(pair.Loop, pair.Twin, [.. blocks.SelectMany(block => _declared[block])], _sweep.OutermostLeaves);
        }

        return ([pair.Loop], [pair.Twin]);
    }

    /// <summary>A body uses no term from outside that is active, so all that it finds leaves through its cells.</summary>
    private Block Reverse(Definition definition, Subroutine twin, Block backward)
    {
        _home = twin;
        var frame = Inner(definition.Body, null).Frame;
        _home = null;
        backward.Add(new Definition(twin, frame.PopBefore()));
        return [definition with { Body = frame.PushAfter() }];
    }

    /// <summary>Reverses a nested block. What it finds for terms from outside is summed in variables.</summary>
    private Arm Inner(Block block, Loop? loop)
    {
        var adjoints = NewAdjoints();
        var (forward, backward) = Reverse(block, adjoints);
        List<(Term, Cell)> outer = [];
        foreach (var (term, adjoint) in adjoints.Remaining)
        {
            var sum = new Cell(Storage.Variable, Kind.Real, (term.Name ?? "term") + Suffix) { Home = _home };
            backward.Add(new Store(sum, adjoint.Masked, Adds: true));
            outer.Add((term, sum));
        }

        return new Arm(backward, new TapeFrame(_graph, forward, backward, loop, _sweep), outer);
    }

    private void Collect(Arm arm, Term guard, Adjoints adjoints, Block backward)
    {
        foreach (var (term, sum) in arm.Outer)
        {
            var read = new Load(_graph.Leaf(Kind.Real, sum.Name), sum);
            backward.Add(read);
            adjoints.Add(term, new Adjoint(guard, read.Leaf));
        }
    }

    private sealed record Arm(Block Backward, TapeFrame Frame, List<(Term Term, Cell Sum)> Outer)
    {
        public IEnumerable<Statement> Zeros => Outer.Select(static outer => new Store(outer.Sum, outer.Term.Of(0)));
    }
}
