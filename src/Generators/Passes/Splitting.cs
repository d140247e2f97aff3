using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Gives a costly function of each element a loop of its own, as in <c>layer[h] = Tanh(Dot(…))</c>. Its long chain of operations can then
/// overlap with the next element's, where an inner loop between the two would keep them apart.
/// </summary>
internal sealed class Splitting(CallGraph calls, Dependence rows)
{
    public static Block Apply(Block routine, Term[] inputs) => new Splitting(new CallGraph(routine), new Dependence(routine, inputs)).Apply(routine);

    /// <summary>The smallest part of a value through which all that changes in the loop reaches it, if a costly function lies between.</summary>
    private static Term? Argument(Term value, Reach inner)
    {
        bool isCostly = false;
        while (value.Operands.Where(inner.Has).Distinct().ToList() is [{ Kind: Kind.Real } only])
        {
            isCostly |= value.IsCostly;
            value = only;
        }

        return isCostly ? value : null;
    }

    private Block Apply(Block block) =>
        [.. block.Select(one => one.MapBlocks(Apply))
            .SelectMany(one => one is Loop { IsCounted: true, IsInnermost: false } loop ? Split(loop) : [one])];

    /// <summary>The first loop leaves each argument where its result belongs, and the second replaces it.</summary>
    private Block Split(Loop loop)
    {
        var (stride, inner) = (new Stride(loop), Reach.Within(loop));
        foreach (var store in loop.Body.OfType<Store>().Where(static store => store is { Cell.Storage: Storage.Scratch, Adds: false }))
        {
            if (stride.Start(store) is not { } start || Argument(store.Value, inner) is not { } argument || !rows.Differs(argument)
                || calls.Reached(loop.Body).SelectMany(static statement => statement.Cells).Count(cell => cell == store.Cell) > 1)
            {
                continue;
            }

            var renaming = new Renaming();
            var counter = start.Graph.Leaf(Kind.Integer, loop.Counter.Name);
            Block mapping =
                [new Load(renaming.Fresh(argument), store.Cell, start + counter), new Store(store.Cell, renaming.Of(store.Value), start + counter)];
            var first = loop with { Body = [.. loop.Body.Select(one => ReferenceEquals(one, store) ? store with { Value = argument } : one)] };
            return [first, new Loop(counter, loop.Count, null, mapping)];
        }

        return [loop];
    }
}
