namespace Composable;

internal static class Placement
{
    /// <summary>Where the objective's rows are.</summary>
    public static RowPlacement Of<T, TObjective>(ref SolverState<T> state, ref TObjective objective)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        state.TryGetCapability(ref objective, out IRowPlacement? rows) ? rows.Placement : RowPlacement.Memory;
}
