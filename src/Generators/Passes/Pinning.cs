using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Keeps the statements whose values nothing needs, but which may throw in the user's C#.</summary>
internal static class Pinning
{
    /// <param name="body">The statements.</param>
    /// <param name="canThrow">Tells that from a statement's origin.</param>
    public static Block Apply(Block body, Func<int, bool> canThrow)
    {
        var needed = Pruning.Apply(body).All().Select(static statement => statement.Origin).ToSet();
        return Pin(body);

        bool NeedsPin(Statement statement) => canThrow(statement.Origin) && !needed.Contains(statement.Origin);

        Block Pin(Block block) =>
            [.. block.Select(statement => NeedsPin(statement) ? statement with { IsPinned = true } : statement.MapBlocks(Pin))];
    }
}
