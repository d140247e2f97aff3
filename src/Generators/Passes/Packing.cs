using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Keeps integers, flags and objects in scratch, which holds only reals. An object is kept in a list of the row's, and scratch has
/// its position from 1, so that 0 is the default of each kind.
/// </summary>
internal sealed class Packing(Graph graph)
{
    private const string List = "global::System.Collections.Generic.List<object>";

    private readonly Dictionary<Cell, Cell> _reals = [];
    private readonly Cell _objects = new(Storage.Variable, Kind.Object, "objects", List);

    public static Block Apply(Block body, Graph graph)
    {
        var packed = body.All().Where(IsPacked).ToList();
        if (packed.Count == 0)
            return body;

        var packing = new Packing(graph);
        var rewritten = packing.Rewrite(body);
        var list = graph.Leaf(Kind.Object, "objects", List);
        Statement[] start = packed.Exists(static statement => statement.Touched!.Holds == Kind.Object)
            ? [new Plain("new()", [], [list], Effect.Unknown, IsExpression: true), new Store(packing._objects, list)]
            : [];
        return [.. rewritten.OfType<Definition>(), .. start, .. rewritten.WithoutDefinitions()];
    }

    private static bool IsPacked(Statement statement) => statement.Touched is { Storage: Storage.Scratch, Holds: not Kind.Real };

    private Block Rewrite(Block block) => [.. block.SelectMany<Statement, Statement>(statement => statement switch
    {
        Load load when IsPacked(load) => [.. Unpack(load).Select(step => step with { Origin = load.Origin })],
        Store store when IsPacked(store) => [.. Pack(store).Select(step => step with { Origin = store.Origin })],
        _ => [statement.MapBlocks(Rewrite)],
    })];

    private Cell RealsOf(Cell cell)
    {
        if (!_reals.TryGetValue(cell, out var reals))
            _reals[cell] = reals = new Cell(Storage.Scratch, Kind.Real, cell.Name);

        return reals;
    }

    private IEnumerable<Statement> Unpack(Load load)
    {
        var number = graph.Leaf(Kind.Real);
        yield return load with { Leaf = number, Cell = RealsOf(load.Cell) };
        string first = Template.Input(0), type = load.Cell.Type;
        if (load.Cell.Holds != Kind.Object)
        {
            string conversion = load.Cell.Holds == Kind.Flag ? $"{first} != 0" : $"(int){first}";
            yield return new Plain(conversion, [number], [load.Leaf], Effect.None, IsExpression: true);
            yield break;
        }

        var list = graph.Leaf(Kind.Object, _objects.Name, List);
        yield return new Load(list, _objects);
        string lookup = $"{first} == 0 ? default({type}) : ({type}){Template.Input(1)}[(int){first} - 1]";
        yield return new Plain(lookup, [number, list], [load.Leaf], Effect.None, IsExpression: true);
    }

    private IEnumerable<Statement> Pack(Store store)
    {
        var number = store.Cell.Holds switch
        {
            Kind.Integer => store.Value.ToReal(),
            Kind.Flag => store.Value.Choose(graph.Constant(1), graph.Constant(0)),
            _ => graph.Leaf(Kind.Real),
        };
        if (store.Cell.Holds == Kind.Object)
        {
            var list = graph.Leaf(Kind.Object, _objects.Name, List);
            string code = $"{Template.Input(0)}.Add({Template.Input(1)}); {Template.Output(0)} = {Template.Input(0)}.Count;";
            yield return new Load(list, _objects);
            yield return new Plain(code, [list, store.Value], [number], Effect.Unknown, IsExpression: false);
        }

        yield return store with { Cell = RealsOf(store.Cell), Value = number };
    }
}
