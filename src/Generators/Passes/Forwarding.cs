using System.Collections.Immutable;
using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Puts a variable's value in place of each load where it is known, shares repeated reads, and turns a branch that only
/// assigns variables into selections. Variables then remain only around loops and real branches.
/// </summary>
internal sealed class Forwarding
{
    private readonly Dictionary<Term, Term> _replaced = [];
    private readonly HashSet<Term> _stableObjects;
    private readonly ILookup<Block, Cell> _declared;
    private readonly CallGraph _calls;
    private readonly Graph _graph;

    private Forwarding(Block body, Graph graph)
    {
        _declared = body.Scopes().ToLookup(static pair => pair.Value, static pair => pair.Key);
        _calls = new CallGraph(body);
        _stableObjects = StableThroughPorts(body);
        _graph = graph;
    }

    public static Block Apply(Block body, Graph graph) => new Forwarding(body, graph).Rewrite(body, new Knowledge());

    private static bool OnlyAssigns(Statement statement) =>
        statement.Touched is { IsVariable: true, IsPort: false } && statement is Load or Store { Cell.Holds: not Kind.Object, Adds: false };

    /// <summary>The objects that are loaded from ports to which nothing is ever stored but the model's own.</summary>
    private static HashSet<Term> StableThroughPorts(Block body)
    {
        var statements = body.All();
        var passed = statements.Where(static statement => statement.Touched is { IsPort: true, Holds: Kind.Object }).ToList();
        var loads = passed.OfType<Load>().ToLookup(static load => load.Cell, static load => load.Leaf);
        var reads = statements.OfType<Plain>().Where(static plain => plain.Effect == Effect.None).ToList();
        var stable = loads.SelectMany(static leaves => leaves).Concat(reads.SelectMany(static read => read.Outputs)).ToSet();
        int known;
        do
        {
            known = stable.Count;
            stable.ExceptWith(reads.Where(read => read.Inputs.Any(MayChange)).SelectMany(static read => read.Outputs));
            stable.ExceptWith(passed.OfType<Store>().Where(store => MayChange(store.Value)).SelectMany(store => loads[store.Cell]));
        }
        while (stable.Count < known);

        return stable;

        bool MayChange(Term term) => term is { Kind: Kind.Object, IsLeaf: true } && !stable.Contains(term);
    }

    private Block Rewrite(Block block, Knowledge known)
    {
        Block output = [];
        Append(block, known, output);
        return output;
    }

    private void Append(Block block, Knowledge known, Block output)
    {
        foreach (var cell in _declared[block])
            known.Set(cell, _graph.Undefined(cell.Holds, cell.Type));

        foreach (var statement in block)
            Append(statement.Map(Replace), known, output);
    }

    private Term Replace(Term term)
    {
        if (!_replaced.TryGetValue(term, out var result))
        {
            result = Folding.Rebuild(term, Replace);
            _replaced[term] = result;
        }

        return result;
    }

    private void Append(Statement statement, Knowledge known, Block output)
    {
        switch (statement)
        {
            case { Guard: { } guard } when guard == _graph.Never:
                foreach (var leaf in statement.Defines)
                    _replaced[leaf] = _graph.Undefined(leaf.Kind, leaf.Node.Text);

                break;
            case { Touched.IsPort: true }:
                output.Add(statement);
                break;
            case Load { Cell.IsVariable: true } load when known.Values.TryGetValue(load.Cell, out var value):
                _replaced[load.Leaf] = value;
                break;
            case Load { Cell.IsVariable: true } load:
                known.Set(load.Cell, load.Leaf);
                output.Add(load);
                break;
            case Store { Cell.IsVariable: true } store:
                Assign(store, known, output);
                break;
            case Store { Cell.Storage: Storage.Scratch, Adds: true, Guard: null } sum
                when output is [.., Store { Adds: false, Guard: null } last] && last.Cell == sum.Cell && last.Index == sum.Index:
                output[^1] = last with { Value = last.Value + sum.Value };
                break;
            case Load { Cell.Storage: Storage.Point or Storage.Data } load when load.Uses.All(IsStable):
                Share(load with { IsStable = true }, $"{load.Cell} {load.Index} {load.Source}", known, output);
                break;
            case Plain { Effect: Effect.None } plain when plain.Inputs.All(IsStable):
                _stableObjects.UnionWith(plain.Outputs);
                Share(plain with { IsStable = true }, $"{plain.Code} {string.Join(" ", plain.Inputs)}", known, output);
                break;
            case Check { Index.Number: >= 0 } check when check.Index.Number + (check.Count is { } count ? count.Number : 1) <= check.Length.Number
                && check.Count is not { Number: < 0 }:
                break;
            case Check check:
                Share(check, $"check {check.Index} {check.Length} {check.Count}", known, output);
                break;
            case Branch branch:
                Fork(branch, known, output);
                break;
            case Loop { Count.Number: <= 0, Trips: null }:
                break;
            case Loop loop:
                known.Forget(_calls.Written(loop.Body));
                output.Add(loop with { Body = Rewrite(loop.Body, known.Copy()) });
                break;
            case Definition definition:
                output.Add(definition with { Body = Rewrite(definition.Body, new Knowledge()) });
                break;
            case Call:
                known.Forget(_calls.Written([statement]));
                output.Add(statement);
                break;
            default:
                output.Add(statement);
                break;
        }
    }

    /// <summary>An object that a row made may be changed by it. The model's own are not.</summary>
    private bool IsStable(Term term) => term.Kind != Kind.Object || !term.IsLeaf || _stableObjects.Contains(term);

    private void Share(Statement statement, string key, Knowledge known, Block output)
    {
        if (!known.Reads.TryGetValue(key, out var earlier) && !known.Reads.TryGetValue(key + statement.Guard, out earlier))
        {
            known.Note(key + statement.Guard, statement);
            output.Add(statement);
            return;
        }

        foreach (var (leaf, same) in statement.Defines.Zip(earlier.Defines, static (a, b) => (a, b)))
            _replaced[leaf] = same.Called(leaf.Name);
    }

    private void Assign(Store store, Knowledge known, Block output)
    {
        bool isKnown = known.Values.TryGetValue(store.Cell, out var before);
        if (store.Adds && isKnown && store.Guard is null)
            store = store with { Adds = false, Value = before.Kind == Kind.Flag ? before | store.Value : before + store.Value };

        if (store.Adds ? store.Value.Number == 0 || store.Value == _graph.Never : isKnown && before == store.Value)
            return;

        if (store.Adds || store.Guard is not null)
            known.Forget([store.Cell]);
        else
            known.Set(store.Cell, store.Value);

        output.Add(store);
    }

    private void Fork(Branch branch, Knowledge known, Block output)
    {
        if (branch.Condition.IsConstant)
        {
            Append(branch.Condition == _graph.Always ? branch.Then : branch.Else, known, output);
            return;
        }

        Knowledge ifTrue = known.Copy(), ifFalse = known.Copy();
        Block then = Rewrite(branch.Then, ifTrue), otherwise = Rewrite(branch.Else, ifFalse), both = [.. then, .. otherwise];
        var inner = _declared[branch.Then].Concat(_declared[branch.Else]);
        var written = _calls.Written(both).Where(static cell => cell.IsVariable).Except(inner).ToList();
        bool isFlat = both.All(OnlyAssigns);
        if (isFlat)
            output.AddRange(both.OfType<Load>());
        else
            output.Add(branch with { Then = then, Else = otherwise });

        foreach (var cell in written)
        {
            if (isFlat)
            {
                var value = branch.Condition.Choose(Current(cell, ifTrue, output), Current(cell, ifFalse, output));
                Assign(new Store(cell, value), known, output);
            }
            else if (cell.Holds == Kind.Flag && ifTrue.Constant(cell) is { } first && ifFalse.Constant(cell) is { } second)
            {
                known.Set(cell, branch.Condition.Choose(first, second));
            }
            else
            {
                known.Forget([cell]);
            }
        }
    }

    private Term Current(Cell cell, Knowledge known, Block output)
    {
        if (known.Values.TryGetValue(cell, out var value))
            return value;

        var load = new Load(_graph.Leaf(cell.Holds, cell.Name), cell);
        output.Add(load);
        return load.Leaf;
    }

    /// <summary>The variables' values at a place, and the reads that every path to it has made. A copy takes no time.</summary>
    private sealed class Knowledge
    {
        public ImmutableDictionary<Cell, Term> Values { get; private set; } = ImmutableDictionary<Cell, Term>.Empty;

        public ImmutableDictionary<string, Statement> Reads { get; private set; } = ImmutableDictionary<string, Statement>.Empty;

        public Knowledge Copy() => new() { Values = Values, Reads = Reads };

        public Term? Constant(Cell cell) => Values.TryGetValue(cell, out var value) && value.IsConstant ? value : null;

        public void Set(Cell cell, Term value) => Values = Values.SetItem(cell, value);

        public void Forget(IEnumerable<Cell> written) => Values = Values.RemoveRange(written);

        public void Note(string key, Statement read) => Reads = Reads.SetItem(key, read);
    }
}
