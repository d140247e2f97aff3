using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Estimates the multiply-adds of a routine's gradient, as a term of the model's fields.</summary>
internal sealed class Costing
{
    /// <summary>The guess for a loop whose count is not in the fields. It errs high, since an idle thread costs little.</summary>
    private const int UnknownTrips = 32;

    /// <summary>What an exponential or a logarithm costs, in multiply-adds.</summary>
    private const int CostOfFunction = 20;

    private readonly HashSet<Term> _counted = [];
    private readonly Reach _unknown;
    private readonly Graph _graph;

    private Costing(Term row)
    {
        _unknown = new Reach(term => term.IsLeaf || term == row);
        _graph = row.Graph;
    }

    public static Term Of(Routine routine, Term row) => new Costing(row).Of(routine.Whole);

    private Term Of(Block block)
    {
        var cost = _graph.Constant(block.SelectMany(static one => one.Uses).Sum(Of) + block.Count(static one => one is Store));
        foreach (var statement in block)
        {
            var trips = statement switch
            {
                Loop { Count: { } count } when !_unknown.Has(count) => count.AtLeastZero().ToReal(),
                Loop => _graph.Constant(UnknownTrips),
                _ => _graph.Constant(1),
            };
            cost = statement.Blocks.Aggregate(cost, (sum, inner) => sum + (trips * Of(inner)));
        }

        return cost;
    }

    private int Of(Term term) => term.Kind == Kind.Integer || term.Operands.Length == 0 || !_counted.Add(term)
        ? 0
        : (term.IsCostly ? CostOfFunction : 1) + term.Operands.Sum(Of);
}
