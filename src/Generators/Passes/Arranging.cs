using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>The last passes before a routine is differentiated. They arrange its nests of loops, and let its reverse sweep keep less.</summary>
internal static class Arranging
{
    /// <param name="routine">The statements.</param>
    /// <param name="inputs">The row, or a function's scalars. Without any the routine runs once for a point, and its loops are long.</param>
    public static Routine Apply(Routine routine, Term[] inputs) => routine.Through(body =>
        Finality.Apply(inputs.Length == 0 ? WithOutermost(Pruning.Apply(Tabulating.Apply(body))) : Splitting.Apply(body, inputs)));

    private static Block WithOutermost(Block block) => [.. block.Select(static statement => statement switch
    {
        Loop loop => loop with { IsOutermost = true },
        Branch => statement.MapBlocks(WithOutermost),
        _ => statement,
    })];
}
