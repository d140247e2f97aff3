using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Moves reads and checks that are the same in each iteration before their loop. They may throw, so they run only if the loop
/// is entered.
/// </summary>
internal static class Hoisting
{
    public static Block Apply(Block routine) => Apply(routine, new CallGraph(routine));

    private static Block Apply(Block block, CallGraph calls) =>
        [.. block.Select(one => one.MapBlocks(inner => Apply(inner, calls))).SelectMany(one => one is Loop loop ? Hoist(loop, calls) : [one])];

    private static Block Hoist(Loop loop, CallGraph calls)
    {
        var graph = loop.Counter.Graph;
        Block before = [], body = [];
        var isEntered = loop.Count is { } count ? count > graph.Integer(0) : graph.Always;
        if (loop.While is { } flag)
        {
            var load = new Load(graph.Leaf(Kind.Flag, flag.Name), flag);
            before.Add(load);
            isEntered &= load.Leaf;
        }

        var written = calls.Written(loop.Body);
        HashSet<Term> staying = [loop.Counter];
        var inner = new Reach(staying.Contains);
        foreach (var statement in loop.Body)
        {
            if (CanMove(statement, written) && !statement.Uses.Any(inner.Has))
            {
                before.Add(Guarded(statement, isEntered));
                continue;
            }

            staying.UnionWith(statement.Defines);
            body.Add(statement);
        }

        loop = loop with { Body = body };
        var stride = new Stride(loop);
        var ranges = body.OfType<Check>().Where(check => stride.Start(check) is not null).ToList();
        before.AddRange(ranges.SelectMany(check => Ends(check, stride.Start(check)!.Value, loop)).Select(end => Guarded(end, isEntered)));
        return [.. before, loop with { Body = [.. body.Where(statement => statement is not Check || stride.Start(statement) is null)] }];
    }

    /// <summary>If the first and the last index are within a length, then all are.</summary>
    private static IEnumerable<Check> Ends(Check check, Term start, Loop loop)
    {
        var count = loop.Count!.Value;
        if (start.Number == 0 && count == check.Length)
            yield break;

        if (start.Number != 0)
            yield return check with { Index = start };

        yield return check with { Index = start + count - start.Of(1) };
    }

    private static bool CanMove(Statement statement, HashSet<Cell> written) => statement switch
    {
        Load { Cell.IsPort: true } => false,
        Load load => load.IsStable || (load.Cell.Storage is Storage.Variable or Storage.Scratch && !written.Contains(load.Cell)),
        _ => statement is Check or Plain { IsStable: true },
    };

    private static Statement Guarded(Statement statement, Term condition) =>
        statement is Load { Cell.IsVariable: true } || condition == condition.Graph.Always
            ? statement
            : statement with { Guard = (statement.Guard & condition) ?? condition };
}
