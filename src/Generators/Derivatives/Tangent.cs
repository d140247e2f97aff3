using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Differentiates forwards, along one direction. Each branch of a conditional has a derivative of its own, so a NaN in the one
/// that is not taken does no harm. On the code of a gradient it gives a Hessian product.
/// </summary>
internal sealed class Tangent
{
    private readonly Dictionary<Term, Term> _rates;
    private readonly HashSet<Term> _madeLeaves = [];
    private readonly Dictionary<Cell, Cell> _cells = [];
    private readonly HashSet<Cell> _madeCells = [];
    private readonly Activity _activity;
    private readonly ChainRule _rule;

    /// <param name="activity">What gets a derivative.</param>
    /// <param name="seeds">The rate of change of each input or leaf whose rate is given.</param>
    /// <param name="isCareful">As for <see cref="ChainRule"/>.</param>
    public Tangent(Activity activity, IEnumerable<(Term Input, Term Rate)> seeds, bool isCareful = false)
    {
        _activity = activity;
        _rates = seeds.ToDictionary(static seed => seed.Input, static seed => seed.Rate);
        _rule = new ChainRule(activity, Of, isCareful);
    }

    /// <summary>What the derivatives' names end in. Derivatives that are alive together need different ones.</summary>
    public string Suffix { get; init; } = "Rate";

    /// <summary>Adds the derivative by one input to a block, and returns that of the results.</summary>
    public static Term[] By(IEnumerable<(Term Input, Term Rate)> seeds, ref Block body, Term[] results, string suffix, bool isCareful)
    {
        var activity = new Activity(body, seeds.Select(static seed => seed.Input), results);
        var tangent = new Tangent(activity, seeds, isCareful) { Suffix = suffix };
        body = tangent.Apply(body);
        return [.. results.Select(tangent.Of)];
    }

    public Term Of(Term f)
    {
        if (!_rates.TryGetValue(f, out var rate))
        {
            rate = f.IsLeaf ? NewRate(f) : _rule.Of(f, position => Of(f.Operands[position]));
            _rates[f] = rate.Called(f.Name is { } name && !rate.IsLeaf && rate.Operands.Length > 0 ? name + Suffix : null);
        }

        return rate;
    }

    /// <summary>The statements, each followed by its derivatives up to an order. What was added to the sums is replaced.</summary>
    public Block Apply(Block block, int order = 1)
    {
        Block output = [];
        foreach (var original in block)
        {
            var statement = original.MapBlocks(inner => Apply(inner, order));
            if (statement is not Store { Cell.Storage: Storage.Sums })
                output.Add(statement);

            Block latest = [statement];
            for (int done = 0; done < order; done++)
            {
                latest = [.. latest.SelectMany(Derivative)];
                output.AddRange(latest);
            }
        }

        return output;
    }

    private Term NewRate(Term leaf)
    {
        if (!_activity.IsActive(leaf) && !_madeLeaves.Contains(leaf))
            return leaf.Graph.Constant(0);

        var rate = leaf.Graph.Leaf(Kind.Real, (leaf.Name ?? "t") + Suffix);
        _madeLeaves.Add(rate);
        return rate;
    }

    private IEnumerable<Statement> Derivative(Statement statement) => statement switch
    {
        Load { Cell.Holds: Kind.Real } load when _madeLeaves.Contains(Of(load.Leaf)) && load.Cell.Storage != Storage.Data =>
            [load with { Leaf = Of(load.Leaf), Cell = Twin(load.Cell) }],
        Store store when HasTwin(store.Cell) => [store with { Cell = Twin(store.Cell), Value = Of(store.Value) }],
        MatrixStep step => new MatrixRules(step, cell => HasTwin(cell) ? Twin(cell) : null).Forward(),
        _ => [],
    };

    private bool HasTwin(Cell cell) => _activity.IsActive(cell) || _madeCells.Contains(cell);

    private Cell Twin(Cell cell)
    {
        if (cell.Storage == Storage.Sums)
            return cell;

        if (!_cells.TryGetValue(cell, out var twin))
        {
            twin = cell.Storage == Storage.Point ? new Cell(Storage.Point, Kind.Real, "direction") : cell.Twin(Suffix);
            _cells[cell] = twin;
            _madeCells.Add(twin);
        }

        return twin;
    }
}
