using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Recognises the variables that a loop only adds to. Their earlier values are not needed in reverse, and their terms can be
/// added in any order.
/// </summary>
internal static class Summing
{
    public static Block Apply(Block routine) => Apply(routine, new CallGraph(routine));

    private static Block Apply(Block block, CallGraph calls) =>
        [.. block.Select(one => one.MapBlocks(inner => Apply(inner, calls))).Select(one => one is Loop loop ? Apply(loop, calls) : one)];

    private static Loop Apply(Loop loop, CallGraph calls)
    {
        foreach (var load in loop.Body.OfType<Load>().Where(static load => load.Cell is { IsVariable: true, IsPort: false, KeepsOrder: false, Holds: Kind.Real }).ToList())
            loop = loop with { Body = WithSum(loop.Body, load, calls) ?? loop.Body };

        return loop;
    }

    private static Block? WithSum(Block body, Load load, CallGraph calls)
    {
        var stores = body.OfType<Store>().Where(store => store.Cell == load.Cell).ToList();
        if (stores.Count == 0 || stores.Exists(static store => store.Adds))
            return null;

        // With one load and no other access, only the last store counts.
        var last = stores[^1];
        var earlier = new Reach(term => term == load.Leaf);
        Block rest = [.. body.Where(statement => statement != load && !(statement is Store store && store.Cell == load.Cell))];
        bool isUsed = rest.All().Any(statement => calls.Variables(statement).Contains(load.Cell) || statement.Uses.Any(earlier.Has));
        return isUsed || Increase(last.Value, earlier) is not { } increase ? null : [.. rest, last with { Value = increase, Adds = true }];
    }

    /// <summary>The value less the variable's earlier one, if that is one of its summands.</summary>
    private static Term? Increase(Term value, Reach earlier)
    {
        // Both arms of each conditional sum lead to the sum before it, so without these the work would double each time.
        Dictionary<Term, Term?> known = [];
        return Of(value);

        Term? Of(Term sum)
        {
            if (!known.ContainsKey(sum))
                known[sum] = Find(sum);

            return known[sum];
        }

        Term? Find(Term sum) => sum.Node.Operation switch
        {
            _ when !earlier.Has(sum) => null,
            Operation.Leaf => sum.Of(0),
            Operation.Add when !earlier.Has(sum.B) => Of(sum.A) + sum.B,
            Operation.Add when !earlier.Has(sum.A) => sum.A + Of(sum.B),
            Operation.Subtract when !earlier.Has(sum.B) => Of(sum.A) - sum.B,
            Operation.Select when !earlier.Has(sum.A) && Of(sum.B) is { } a && Of(sum.C) is { } b => sum.A.Choose(a, b),
            _ => null,
        };
    }
}
