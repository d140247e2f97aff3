using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Makes routines for single purposes from one that has both a result and <see cref="Output"/> statements, as it is read from a
/// method with several residuals or constraints.
/// </summary>
internal static class Outputs
{
    public static IEnumerable<Term> Values(Block body) => body.All().OfType<Output>().Select(static output => output.Value);

    /// <summary>The routine for its result alone.</summary>
    public static Routine Dropped(Routine routine) =>
        Values(routine.Body).Any() ? routine.Through(static body => Pruning.Apply(Replace(body, static _ => []))) : routine;

    /// <summary>The routine with its result as its only output.</summary>
    public static Routine OfResult(Routine routine)
    {
        routine = Dropped(routine);
        return routine with { Body = [.. routine.Body, new Output(routine.Graph.Integer(0), routine.Result)] };
    }

    /// <summary>The routine with Σ factorₖ·outputₖ as its result, whose gradient is a combination of the Jacobian's rows.</summary>
    /// <param name="routine">One with outputs.</param>
    /// <param name="factor">Gives the statement that finds the factor for an index.</param>
    public static Routine Weighted(Routine routine, Func<Term, Plain> factor)
    {
        var graph = routine.Graph;
        var sum = new Cell(Storage.Variable, Kind.Real, "weighted");
        var result = new Load(graph.Leaf(Kind.Real, sum.Name), sum);
        Block body = [new Store(sum, graph.Constant(0)), .. Replace(routine.Body, Add), result];
        return new Routine(body, result.Leaf).Through(whole => Simplifier.Optimize(whole, graph));

        Block Add(Output output)
        {
            var found = factor(output.Index);
            return [output, found, new Store(sum, found.Outputs[0] * output.Value, Adds: true)];
        }
    }

    public static Block Replace(Block block, Func<Output, Block> replace) =>
        [.. block.SelectMany(one => one is Output output ? replace(output) : [one.MapBlocks(inner => Replace(inner, replace))])];
}
