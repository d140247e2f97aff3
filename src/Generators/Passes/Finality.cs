using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Marks the reads of scratch that is not written afterwards, by loads and by matrix steps. Those need no copy on the tape.</summary>
internal static class Finality
{
    public static Block Apply(Block routine) =>
        routine.All().Exists(static statement => statement is Allocate) ? Mark(routine, [], new CallGraph(routine), routine) : routine;

    /// <param name="block">The statements.</param>
    /// <param name="after">The cells that may be written after them.</param>
    /// <param name="calls">The routine's subroutines.</param>
    /// <param name="routine">The whole routine, any part of which may follow a call.</param>
    private static Block Mark(Block block, HashSet<Cell> after, CallGraph calls, Block routine)
    {
        Block marked = [];
        HashSet<Cell> later = [.. after];
        foreach (var statement in Enumerable.Reverse(block))
        {
            var written = statement is Definition ? [] : calls.Written([statement]);
            marked.Add(statement switch
            {
                MatrixStep step =>
                    step.Roles.Aggregate(step, (one, role) => one.With(role, one[role] with { IsFinal = !later.Contains(one[role].Cell) })),
                Load { Cell.Storage: Storage.Scratch } load when !later.Contains(load.Cell) => load with { IsFinal = true },
                Definition => statement.MapBlocks(body => Mark(body, routine.Written(), calls, routine)),
                Loop => statement.MapBlocks(body => Mark(body, [.. later, .. written], calls, routine)),
                _ => statement.MapBlocks(arm => Mark(arm, later, calls, routine)),
            });
            later.UnionWith(written);
        }

        marked.Reverse();
        return marked;
    }
}
