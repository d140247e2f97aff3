using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Turns an object, or a short array, into variables if each use of it is of a word that is known beforehand.</summary>
internal sealed class Promotion
{
    /// <summary>Longer scratch is a table, whose variables would not fit in registers anyway.</summary>
    private const int MostWords = 64;

    private readonly Graph _graph;

    /// <summary>The allocations that can be promoted, by their starts.</summary>
    private readonly Dictionary<Term, (int Length, Subroutine? Home)> _blocks = [];
    private readonly Dictionary<Term, Dictionary<(Cell Cell, int Word), Cell>> _variables = [];

    private Promotion(Block body, Graph graph)
    {
        _graph = graph;
        foreach (var statement in body)
        {
            foreach (var allocation in new Block([statement]).All().OfType<Allocate>())
            {
                if (allocation is { Storage: Storage.Scratch, Guard: null, Length.Number: >= 0 and <= MostWords and var length })
                    _blocks[allocation.Start] = ((int)length, (statement as Definition)?.Subroutine);
            }
        }

        if (_blocks.Count == 0)
            return;

        var statements = body.All();
        var otherUses = statements.SelectMany(statement => statement switch
        {
            _ when WordOf(statement) is null => statement.Uses,
            Store store => [store.Value],
            _ => [],
        });
        foreach (var term in Term.PartsOf([.. otherUses]))
            _blocks.Remove(term);

        foreach (var statement in statements)
            VariableOf(statement);
    }

    /// <summary>Null if there is nothing to promote. Otherwise more may be, once the new variables are forwarded.</summary>
    public static Block? Apply(Block body, Graph graph)
    {
        var promotion = new Promotion(body, graph);
        return promotion._variables.Count > 0 ? promotion.Rewrite(body) : null;
    }

    private static (Term Start, int Offset) Split(Term index, int offset = 0) => index.Node.Operation switch
    {
        Operation.Add when index.A.Number is { } number => Split(index.B, offset + (int)number),
        Operation.Add when index.B.Number is { } number => Split(index.A, offset + (int)number),
        _ => (index, offset),
    };

    private (Term Start, int Word)? WordOf(Statement statement)
    {
        var position = (statement as Load)?.Index ?? (statement as Store)?.Index;
        if (statement is not { Touched.Storage: Storage.Scratch, Guard: null } || position is not { } index)
            return null;

        var (start, word) = Split(index);
        return _blocks.TryGetValue(start, out var block) && word >= 0 && word < block.Length ? (start, word) : null;
    }

    private Cell? VariableOf(Statement statement)
    {
        if (WordOf(statement) is not var (start, word))
            return null;

        if (!_variables.TryGetValue(start, out var words))
            _variables[start] = words = [];

        var cell = statement.Touched!;
        if (!words.TryGetValue((cell, word), out var variable))
            words[(cell, word)] = variable = new Cell(Storage.Variable, cell.Holds, "item", cell.Type) { Home = _blocks[start].Home };

        return variable;
    }

    private Block Rewrite(Block block) => [.. block.SelectMany<Statement, Statement>(statement => statement switch
    {
        Allocate allocation when _variables.TryGetValue(allocation.Start, out var words) =>
            words.Values.Select(variable => new Store(variable, _graph.Default(variable.Holds, variable.Type)) { Origin = allocation.Origin }),
        Load load when VariableOf(load) is { } variable => [load with { Cell = variable, Index = null }],
        Store store when VariableOf(store) is { } variable => [store with { Cell = variable, Index = null }],
        _ => [statement.MapBlocks(Rewrite)],
    })];
}
