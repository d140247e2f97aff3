using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Removes the statements that no result and no effect needs.</summary>
internal sealed class Pruning
{
    private readonly HashSet<Term> _terms = [];
    private readonly HashSet<Cell> _cells = [];

    public static Block Apply(Block body)
    {
        var pruning = new Pruning();
        while (true)
        {
            int known = pruning._terms.Count + pruning._cells.Count;
            var kept = pruning.Keep(body);
            if (known == pruning._terms.Count + pruning._cells.Count)
                return kept;
        }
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

            if (statement is Store { Cell.IsVariable: true, Adds: false, Guard: null } whole)
                overwritten.Add(whole.Cell);
            else if (statement is Load load)
                overwritten.Remove(load.Cell);
            else if (statement is Loop or Branch)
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
        Handover or Check or Plain { IsStable: false } or Allocate { Storage: Storage.Tape } => true,
        _ => statement.Defines.Any(_terms.Contains) || statement.Blocks.Any(static block => block.Count > 0),
    };

    private void Need(Statement statement)
    {
        if (((statement as Load)?.Cell ?? (statement as Loop)?.While) is { } cell)
            _cells.Add(cell.Group);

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
