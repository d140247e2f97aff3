using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Removes the statements that no result and no effect needs.</summary>
internal sealed class Pruning
{
    /// <summary>Marks what is needed. A subroutine is, if it does something that is.</summary>
    private readonly Flow _needed = new();

    private Pruning(Block body)
    {
        foreach (var term in Term.UsedBy(body.All()))
        {
            foreach (var operand in term.Operands)
                _needed.Link(term, operand);
        }

        Link(body, null);
    }

    public static Block Apply(Block body)
    {
        body = WithoutOverwritten(WithoutUncalled(body));
        while (true)
        {
            // A load that goes may have been all that stood between two stores.
            var needed = new Pruning(body).Keep(body);
            body = WithoutOverwritten(needed);
            if (body.All().Count == needed.All().Count)
                return body;
        }
    }

    /// <summary>A subroutine that is never called must not keep alive what it reads.</summary>
    private static Block WithoutUncalled(Block body)
    {
        var called = new CallGraph(body).Reached(body.WithoutDefinitions()).OfType<Call>().Select(static call => call.Callee).ToSet();
        return [.. body.Where(statement => statement is not Definition definition || called.Contains(definition.Subroutine))];
    }

    private static Block WithoutOverwritten(Block block)
    {
        Block kept = [];
        HashSet<Cell> overwritten = [];
        foreach (var statement in Enumerable.Reverse(block))
        {
            if (statement is Store store && overwritten.Contains(store.Cell))
                continue;

            if (statement is Store { Cell: { IsVariable: true, IsPort: false }, Adds: false, Guard: null } whole)
                overwritten.Add(whole.Cell);
            else if (statement is Load load)
                overwritten.Remove(load.Cell);
            else if (statement is Loop or Branch or Call)
                overwritten = [];

            kept.Add(statement.MapBlocks(WithoutOverwritten));
        }

        kept.Reverse();
        return kept;
    }

    private static bool HasEffect(Statement statement) => statement.IsPinned
        || statement is Handover or Output or Check or Plain { IsStable: false }
        || statement is Allocate { Storage: Storage.Tape } or Store { Cell.Storage: Storage.Sums };

    private void Link(Block block, Flow.Item? owner)
    {
        for (int index = 0; index < block.Count; index++)
        {
            Flow.Item place = new(block, index);
            LinkReasons(block[index], place);
            LinkNeeds(block[index], place);
            if (owner is { } outer)
                _needed.Link(place, outer);

            foreach (var inner in block[index].Blocks)
                Link(inner, place);
        }
    }

    private void LinkReasons(Statement statement, Flow.Item place)
    {
        if (HasEffect(statement))
            _needed.Mark(place);
        else if (statement.Changed is { } changed)
            _needed.Link(changed, place);
        else if (statement is Call call)
            _needed.Link(call.Callee, place);

        foreach (var leaf in statement.Defines)
            _needed.Link(leaf, place);
    }

    private void LinkNeeds(Statement statement, Flow.Item place)
    {
        foreach (var cell in statement is Store ? [] : statement.Cells)
            _needed.Link(place, cell);

        if (statement is Definition definition)
            _needed.Link(place, definition.Subroutine);

        foreach (var use in statement.Uses)
            _needed.Link(place, use);
    }

    private Block Keep(Block block) => [.. block.Where((_, index) => _needed.Has(new(block, index))).Select(one => one.MapBlocks(Keep))];
}
