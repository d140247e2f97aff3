using System.Collections.Immutable;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Makes a routine record how its outputs follow from the variables: a <see cref="Vertex"/> for each value that it stores, with
/// the derivatives by the values that it loaded. The library multiplies those out, at a cost that follows the non-zeros.
/// </summary>
/// <remarks>
/// Each cell that varies gets a twin, which holds the <i>place</i> of its value: j + 1 for variable j, below 0 for a vertex, and 0
/// for what is constant. So new scratch is right as it is, and indices, branches and calls need no analysis.
/// </remarks>
internal sealed class Tracing
{
    /// <summary>The pair of the edges a and b has the link a·<c>PairBase</c> + b. The library's <c>Trace</c> has the same number.</summary>
    private const int PairBase = 64;

    private const string Suffix = "Place";

    private readonly Dictionary<Cell, Cell> _twins = [];
    private readonly Graph _graph;
    private readonly Activity _activity;
    private readonly Cones _cones;
    private readonly bool _hasCurvature;

    /// <summary>The place of each value that has one at the statement that is being traced.</summary>
    private ImmutableDictionary<Term, Term> _places = ImmutableDictionary<Term, Term>.Empty;

    private Tracing(Block body, Graph graph, bool hasCurvature)
    {
        _graph = graph;
        _activity = new Activity(body, [], Outputs.Values(body));
        _cones = new Cones(_activity, hasCurvature);
        _hasCurvature = hasCurvature;
    }

    /// <summary>Whether a routine can be traced. A step on whole matrices would join every entry to every other.</summary>
    public static bool Suits(Routine routine) => !routine.Body.All().Exists(static statement => statement is MatrixStep);

    /// <summary>The statements, with each output's place as its twin.</summary>
    /// <param name="body">Statements with outputs.</param>
    /// <param name="graph">Their terms.</param>
    /// <param name="hasCurvature">Whether to record second derivatives too.</param>
    public static Block Apply(Block body, Graph graph, bool hasCurvature)
    {
        body = Simplifier.Optimize(body, graph);
        return Simplifier.Optimize(new Tracing(body, graph, hasCurvature).Trace(body), graph);
    }

    private Block Trace(Block block)
    {
        var outer = _places;
        Block traced = [];
        foreach (var statement in block)
            Trace(statement, traced);

        _places = outer;
        return traced;
    }

    private void Trace(Statement statement, Block traced)
    {
        switch (statement)
        {
            case Load load when _activity.IsActive(load.Leaf):
                traced.Add(load);
                _places = _places.SetItem(load.Leaf, PlaceOf(load, traced));
                break;
            case Store store when store.Cell.Holds == Kind.Real && _activity.IsActive(store.Cell):
                var place = store.Adds ? PlaceOfSum(store, traced) : PlaceOf(store.Value, traced);
                traced.Add(store);
                traced.Add(store with { Cell = Twin(store.Cell), Value = place, Adds = false });
                break;
            case Output output:
                traced.Add(output with { Twin = PlaceOf(output.Value, traced) });
                break;
            default:
                traced.Add(statement.MapBlocks(Trace));
                break;
        }
    }

    private Term PlaceOf(Load load, Block traced)
    {
        if (load.Cell.Storage == Storage.Point)
            return (load.Guard ?? _graph.Always).Choose(1 + load.Index!.Value.ToReal(), _graph.Constant(0));

        var twin = load with { Leaf = NewPlace(load.Leaf), Cell = Twin(load.Cell) };
        traced.Add(twin);
        return twin.Leaf;
    }

    private Term PlaceOf(Term value, Block traced)
    {
        if (!_activity.IsActive(value))
            return _graph.Constant(0);

        if (!_places.TryGetValue(value, out var place))
        {
            place = Record(value, earlier: null, traced);
            _places = _places.Add(value, place);
        }

        return place;
    }

    /// <summary>What a cell holds after something is added to it has an edge to what it held before.</summary>
    private Term PlaceOfSum(Store sum, Block traced)
    {
        var earlier = new Load(NewPlace(sum.Value), Twin(sum.Cell), sum.Index) { Guard = sum.Guard };
        traced.Add(earlier);
        return _activity.IsActive(sum.Value) ? Record(sum.Value, earlier.Leaf, traced) : earlier.Leaf;
    }

    private Term Record(Term value, Term? earlier, Block traced)
    {
        var sources = _cones.SourcesOf(value);
        var local = new LocalSlopes(value, sources);
        List<(Term Link, Term Slope)> links = [.. sources.Select((source, index) => (PlaceOf(source, traced), local.First(index)))];
        if (earlier is { } before)
            links.Add((before, _graph.Constant(1)));

        int edges = links.Count;
        var pairs = _hasCurvature ? local.Seconds() : [];
        links.AddRange(pairs.Select(pair => (_graph.Constant((pair.A * PairBase) + pair.B), pair.Slope)));
        var vertex = new Vertex(NewPlace(value), edges, [.. links.Select(static one => one.Link)], [.. links.Select(static one => one.Slope)]);
        traced.Add(vertex);
        return vertex.Place;
    }

    private Term NewPlace(Term value) => _graph.Leaf(Kind.Real, value.Name is { } name ? name.Trim() + Suffix : "place");

    private Cell Twin(Cell cell)
    {
        if (!_twins.TryGetValue(cell, out var twin))
        {
            // Places are no sums, and must keep their bits.
            twin = cell.Twin(Suffix);
            twin.KeepsOrder = true;
            _twins[cell] = twin;
        }

        return twin;
    }
}
