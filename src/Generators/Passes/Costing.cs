using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Estimates the multiply-adds of a routine's gradient, as a term of the model's fields.</summary>
internal sealed class Costing
{
    /// <summary>The guess for a loop whose count is not in the fields. It errs high, since an idle thread costs little.</summary>
    private const int UnknownTrips = 32;

    private readonly HashSet<Term> _counted = [];
    private readonly Dictionary<Subroutine, Term> _subroutines = [];

    /// <summary>The mean of each counter whose loop has a known count.</summary>
    private readonly Dictionary<Term, Term> _means = [];
    private readonly CallGraph _calls;
    private readonly Reach _unknown;
    private readonly Graph _graph;
    private bool _hasGuessed;

    private Costing(Routine routine, Func<Term, bool> isUnknown)
    {
        _calls = new CallGraph(routine.Body);
        _unknown = new Reach(isUnknown);
        _graph = routine.Graph;
    }

    public static Term Of(Routine routine, Term row) =>
        new Costing(routine, term => term.IsLeaf || term == row).Of(routine.Whole.WithoutDefinitions());

    /// <summary>The costs of some loops and of the rest of a routine, or null if the rest might take any time.</summary>
    public static PartCosts? OfParts(Routine routine, List<Loop> loops, Block rest)
    {
        Block sizes = [];
        HashSet<Term> known = [];
        var costing = new Costing(routine, term => term.IsLeaf && !known.Contains(term));
        FindSizes(routine.Body.WithoutDefinitions(), routine.Graph.Always);
        var repeated = costing.Of(rest.WithoutDefinitions());
        return costing._hasGuessed ? null : new PartCosts(sizes, costing.Of([.. loops]), repeated);

        Term Where(Term guard, Term? condition) => condition is { } given && !costing._unknown.Has(given) ? guard & given : guard;

        void FindSizes(Block block, Term guard)
        {
            foreach (var statement in block)
            {
                if (statement is Plain { IsStable: true, HasCalls: false } plain && !plain.Uses.Any(costing._unknown.Has))
                {
                    sizes.Add(plain with { Guard = Where(guard, plain.Guard), IsPinned = false });
                    known.UnionWith(plain.Outputs);
                }
                else if (statement is Branch branch)
                {
                    FindSizes(branch.Then, Where(guard, branch.Condition));
                    FindSizes(branch.Else, Where(guard, !branch.Condition));
                }
            }
        }
    }

    /// <summary>A recursion counts as a loop of unknown trips, within which the recursive calls are free.</summary>
    private Term Of(Subroutine subroutine)
    {
        if (!_subroutines.TryGetValue(subroutine, out var cost))
        {
            _subroutines[subroutine] = _graph.Constant(0);
            cost = (_calls.IsRecursive(subroutine) ? Guess() : _graph.Constant(1)) * Of(_calls.Body(subroutine));
            _subroutines[subroutine] = cost;
        }

        return cost;
    }

    private Term Of(Block block)
    {
        var cost = _graph.Constant(block.SelectMany(static one => one.Uses).Sum(Of) + block.Count(static one => one is Store));
        return block.Aggregate(cost, (sum, statement) => sum + Within(statement));
    }

    /// <summary>What a statement does beside computing its operands.</summary>
    private Term Within(Statement statement) => statement switch
    {
        MatrixStep step => step.Sizes.Select(size => Mean(size) ?? Guess()).Aggregate(static (a, b) => a * b),
        Allocate allocation => Mean(allocation.Length) ?? Guess(),
        Plain { HasCalls: true, Effect: not Effect.Reports } => Guess(),
        Loop loop => Trips(loop) * Of(loop.Body),
        Call call => Of(call.Callee),
        _ => statement.Blocks.Aggregate(_graph.Constant(0), (sum, inner) => sum + Of(inner)),
    };

    private Term Trips(Loop loop)
    {
        if (loop.Count is not { } count || Mean(count) is not { } mean)
            return Guess();

        _means[loop.Counter] = 0.5 * mean.AtLeastZero();
        return mean.AtLeastZero();
    }

    /// <summary>About the mean of an integer over the iterations of the loops around it, if the fields tell that.</summary>
    private Term? Mean(Term count) => count.Node.Operation switch
    {
        _ when !_unknown.Has(count) => count.ToReal(),
        Operation.Leaf when _means.TryGetValue(count, out var mean) => mean,
        Operation.Add => Mean(count.A) + Mean(count.B),
        Operation.Subtract => Mean(count.A) - Mean(count.B),
        _ => null,
    };

    private Term Guess()
    {
        _hasGuessed = true;
        return _graph.Constant(UnknownTrips);
    }

    private int Of(Term term) => term.Kind == Kind.Integer || term.Operands.Length == 0 || !_counted.Add(term)
        ? 0
        : (term.Function?.Cost ?? 1) + term.Operands.Sum(Of);
}
