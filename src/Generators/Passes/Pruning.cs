using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Removes the statements that no result and no effect needs.</summary>
internal sealed class Pruning
{
    private readonly HashSet<Term> _terms = [];
    private readonly HashSet<Cell> _cells = [];

    /// <summary>The subroutines that do something that is needed.</summary>
    private readonly HashSet<Subroutine> _working = [];

    private int Known => _terms.Count + _cells.Count + _working.Count;

    public static Block Apply(Block body)
    {
        var pruning = new Pruning();
        body = WithoutUncalled(body);
        while (true)
        {
            int known = pruning.Known;
            var kept = pruning.Keep(body);
            if (known == pruning.Known)
                return kept;
        }
    }

    /// <summary>A subroutine that is never called must not keep alive what it reads.</summary>
    private static Block WithoutUncalled(Block body)
    {
        var called = new CallGraph(body).Reached(body.WithoutDefinitions()).OfType<Call>().Select(static call => call.Callee).ToSet();
        return [.. body.Where(statement => statement is not Definition definition || called.Contains(definition.Subroutine))];
    }

    private Block Keep(Block block)
    {
        Block kept = [];
        HashSet<Cell> overwritten = [];
        foreach (var original in Enumerable.Reverse(block))
        {
            var statement = original.MapBlocks(Keep);
            if (!IsNeeded(statement) || (statement is Store store && overwritten.Contains(store.Cell)))
                continue;

            if (statement is Store { Cell: { IsVariable: true, IsPort: false }, Adds: false, Guard: null } whole)
                overwritten.Add(whole.Cell);
            else if (statement is Load load)
                overwritten.Remove(load.Cell);
            else if (statement is Loop or Branch or Call)
                overwritten.Clear();

            Need(statement);
            kept.Add(statement);
        }

        kept.Reverse();
        return kept;
    }

    private bool IsNeeded(Statement statement) => statement switch
    {
        Store store => store.Cell.Storage == Storage.Sums || _cells.Contains(store.Cell.Group),
        Call call => _working.Contains(call.Callee),
        { IsPinned: true } or Handover or Check or Plain { IsStable: false } or Allocate { Storage: Storage.Tape } => true,
        _ => statement.Defines.Any(_terms.Contains) || statement.Blocks.Any(static block => block.Count > 0),
    };

    private void Need(Statement statement)
    {
        if (((statement as Load)?.Cell ?? (statement as Loop)?.While) is { } cell)
            _cells.Add(cell.Group);
        else if (statement is Definition definition)
            _working.Add(definition.Subroutine);

        foreach (var use in statement.Uses)
            Need(use);
    }

    private void Need(Term term)
    {
        if (!_terms.Add(term))
            return;

        foreach (var operand in term.Operands)
            Need(operand);
    }
}
