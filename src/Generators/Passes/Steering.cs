using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Tells which of the numbers that one loop carries from an iteration to the next are the object of a search.</summary>
/// <remarks>
/// A number is <i>driven</i> if the variables enter it by arithmetic within the loop, and <i>steered</i> if they choose among its
/// values by a comparison that does more than end the loop. A search's number is steered and not driven, which rules out a maximum
/// and a clamp. It goes back into the comparison, unlike a tally or the data at a chosen index. And it is made from two things that
/// change, such as the ends of a bracket, where a count or a step size is made from itself alone.
/// </remarks>
internal sealed class Steering
{
    private readonly Loop _loop;
    private readonly List<Statement> _statements;
    private readonly ILookup<Cell, Store> _stores;
    private readonly Dictionary<Term, Statement> _definers = [];
    private readonly List<Cell> _carried;
    private readonly Activity _activity;

    /// <summary>Each selection or store that depends on a condition.</summary>
    private readonly List<(Term Condition, Flow.Item Chosen)> _choices;

    public Steering(Loop loop, CallGraph calls, Dictionary<Cell, Block> scopes, Activity activity)
    {
        (_loop, _activity) = (loop, activity);
        _statements = calls.Reached(loop.Body);
        _stores = _statements.OfType<Store>().ToLookup(static store => store.Cell);
        foreach (var (leaf, statement) in _statements.SelectMany(static one => one.Defines, static (one, leaf) => (leaf, one)))
            _definers[leaf] = statement;

        var own = calls.Written(loop.Body);
        var inner = _statements.SelectMany(static statement => statement.Blocks).Append(loop.Body).ToSet();
        bool IsCarried(Cell cell) => !cell.IsPort && own.Contains(cell) && !(scopes.TryGetValue(cell, out var scope) && inner.Contains(scope));
        _carried = [.. _stores.Select(static stores => stores.Key).Where(cell => cell.Holds == Kind.Real && IsCarried(cell))];
        _choices =
        [
            .. Term.UsedBy(_statements).Where(static term => term.Node.Operation == Operation.Select)
                .Select(static term => (term.A, (Flow.Item)term)),
            .. from branch in _statements.OfType<Branch>()
               from cell in calls.Written([branch])
               select (branch.Condition, (Flow.Item)cell),
        ];
    }

    public IEnumerable<Cell> Searched()
    {
        var entering = Term.UsedBy(_statements).Where(term => term.Operands.Length == 0 && _activity.Varies(term) && !IsRewritten(term)).ToList();
        var driven = Forwards(entering.Select(static term => (Flow.Item)term), Activity.RealOperands);
        var influenced = Forwards(entering.Select(static term => (Flow.Item)term), static term => term.Operands);
        var exits = Behind(ExitConditions(), Clauses);
        var steers = new Reach(test => !Clauses(test).Any() && influenced.Has(test) && !exits.Contains(test), Clauses);
        var steering = _choices.Where(choice => steers.Has(choice.Condition)).ToList();
        var steered = Forwards(steering.Select(static choice => choice.Chosen), static term => term.Operands);

        // An integrator's steps are steered too, but what it hands on is the state that they advance.
        var numbers = _carried.FindAll(cell => steered.Has(cell));
        if (numbers.Exists(cell => driven.Has(cell) && _activity.IsActive(cell)))
            return [];

        var compared = Behind(steering.Select(static choice => choice.Condition), static term => term.Operands).Select(Loaded).ToSet();
        return numbers.Where(cell => !driven.Has(cell) && compared.Contains(cell) && HasTwoSources(cell));
    }

    private static IEnumerable<Term> Clauses(Term term) => term.Node.Operation is Operation.And or Operation.Or or Operation.Not ? term.Operands : [];

    /// <summary>The operands of a term's value, without the condition that chooses it.</summary>
    private static IEnumerable<Term> Values(Term term) => term.Node.Operation == Operation.Select ? [term.B, term.C] : term.Operands;

    private Cell? Loaded(Term term) => _definers.TryGetValue(term, out var statement) ? (statement as Load)?.Cell : null;

    private bool IsRewritten(Term term) => Loaded(term) is { } cell && _stores.Contains(cell);

    private IEnumerable<Term> ExitConditions() => _loop.While is not { } flag
        ? []
        : _stores[flag].Select(static store => store.Value)
            .Concat(_choices.Where(choice => choice.Chosen == flag).Select(static choice => choice.Condition));

    private bool HasTwoSources(Cell cell)
    {
        // To keep its value is not to be made from it, so only what goes into arithmetic counts.
        var computed = Behind(_stores[cell].Select(static store => store.Value), Values)
            .Where(static term => term.Node.Operation != Operation.Select);
        var sources = Behind(computed.SelectMany(static term => term.Operands), Values);
        var carried = sources.Where(term => Loaded(term) is { } loaded && _carried.Contains(loaded)).Select(term => (Load)_definers[term]).ToList();
        int count = carried.Select(static load => (load.Cell, load.Index)).Distinct().Count() + (sources.Contains(_loop.Counter) ? 1 : 0);
        return count > 1 && carried.Exists(load => load.Cell == cell);
    }

    /// <summary>Marks what some terms or cells lead to within the loop.</summary>
    private Flow Forwards(IEnumerable<Flow.Item> sources, Func<Term, IEnumerable<Term>> operands)
    {
        var flow = new Flow();
        foreach (var source in sources)
            flow.Mark(source);

        flow.LinkTerms(_statements, operands);
        flow.LinkMemory(_statements);
        foreach (var plain in _statements.OfType<Plain>())
        {
            foreach (var (input, output) in plain.Inputs.SelectMany(_ => plain.Outputs, static (input, output) => (input, output)))
                flow.Link(input, output);
        }

        return flow;
    }

    /// <summary>What leads to some terms within the loop. Data does not follow from its index.</summary>
    private HashSet<Term> Behind(IEnumerable<Term> terms, Func<Term, IEnumerable<Term>> operands)
    {
        HashSet<Term> seen = [.. terms];
        HashSet<Cell> opened = [];
        for (Stack<Term> open = new(seen); open.Count > 0;)
        {
            var term = open.Pop();
            _definers.TryGetValue(term, out var definer);
            var next = definer switch
            {
                Load load => opened.Add(load.Cell) ? _stores[load.Cell].Select(static store => store.Value) : [],
                Plain plain when !Array.Exists(plain.Inputs, static input => input.Kind == Kind.Object) => plain.Inputs,
                _ => operands(term),
            };
            foreach (var earlier in next.Where(seen.Add))
                open.Push(earlier);
        }

        return seen;
    }
}
