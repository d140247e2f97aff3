using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Estimates the multiply-adds of a routine's gradient, as a term of the model's fields.</summary>
internal sealed class Costing
{
    /// <summary>The guess for a loop whose count is not in the fields. It errs high, since an idle thread costs little.</summary>
    private const int UnknownTrips = 32;

    private readonly HashSet<Term> _counted = [];
    private readonly Dictionary<Subroutine, Term> _subroutines = [];
    private readonly CallGraph _calls;
    private readonly Reach _unknown;
    private readonly Graph _graph;

    private Costing(Block routine, Term row)
    {
        _calls = new CallGraph(routine);
        _unknown = new Reach(term => term.IsLeaf || term == row);
        _graph = row.Graph;
    }

    public static Term Of(Routine routine, Term row) => new Costing(routine.Body, row).Of(routine.Whole.WithoutDefinitions());

    /// <summary>A recursion counts as a loop of unknown trips, within which the recursive calls are free.</summary>
    private Term Of(Subroutine subroutine)
    {
        if (!_subroutines.TryGetValue(subroutine, out var cost))
        {
            _subroutines[subroutine] = _graph.Constant(0);
            cost = (_calls.IsRecursive(subroutine) ? UnknownTrips : 1) * Of(_calls.Body(subroutine));
            _subroutines[subroutine] = cost;
        }

        return cost;
    }

    private Term Of(Block block)
    {
        var cost = _graph.Constant(block.SelectMany(static one => one.Uses).Sum(Of) + block.Count(static one => one is Store));
        foreach (var statement in block)
        {
            if (statement is MatrixStep step)
                cost += step.Sizes.Select(size => _unknown.Has(size) ? _graph.Constant(UnknownTrips) : size.ToReal()).Aggregate(static (a, b) => a * b);

            var trips = statement switch
            {
                Loop { Count: { } count } when !_unknown.Has(count) => count.AtLeastZero().ToReal(),
                Loop => _graph.Constant(UnknownTrips),
                _ => _graph.Constant(1),
            };
            cost = statement is Call call ? cost + Of(call.Callee) : statement.Blocks.Aggregate(cost, (sum, inner) => sum + (trips * Of(inner)));
        }

        return cost;
    }

    private int Of(Term term) => term.Kind == Kind.Integer || term.Operands.Length == 0 || !_counted.Add(term)
        ? 0
        : (term.Function?.Cost ?? 1) + term.Operands.Sum(Of);
}
