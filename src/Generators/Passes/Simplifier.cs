using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>The passes that make code cheaper and keep its meaning. They run on what was read, and again on its derivative.</summary>
internal static class Simplifier
{
    /// <summary>Keeps every bit of every value.</summary>
    public static Block Apply(Block body, Graph graph) => Apply(body, graph, static block => block);

    public static Routine Apply(Routine routine) => routine.Through(body => Apply(body, routine.Graph));

    /// <summary>Also lets a loop's sums be added in any order, once <see cref="Approximating"/> has marked those that must not.</summary>
    public static Block Optimize(Block body, Graph graph) => Apply(body, graph, Summing.Apply);

    private static Block Apply(Block body, Graph graph, Func<Block, Block> reorder)
    {
        var forwarded = Pass(body);
        return forwarded.All().Exists(static statement => statement is Loop) ? Pass(Hoisting.Apply(forwarded)) : forwarded;

        Block Pass(Block block) => Pruning.Apply(reorder(Forwarding.Apply(block, graph)));
    }
}
