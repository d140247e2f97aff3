using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>The passes that make code cheaper and keep its meaning. They run on what was read, and again on its derivative.</summary>
internal static class Simplifier
{
    public static Block Apply(Block body, Graph graph)
    {
        var forwarded = Pruning.Apply(Forwarding.Apply(body, graph));
        return forwarded.All().Any(static statement => statement is Loop)
            ? Pruning.Apply(Forwarding.Apply(Hoisting.Apply(forwarded), graph))
            : forwarded;
    }

    public static Routine Apply(Routine routine) => routine.Through(body => Apply(body, routine.Graph));
}
