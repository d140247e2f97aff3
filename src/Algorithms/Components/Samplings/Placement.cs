namespace Composable;

/// <summary>Whether rows are in memory, streamed or shared among processes, which decides if single rows can be read.</summary>
internal static class Placement
{
    /// <summary>Where the objective's rows are.</summary>
    public static RowPlacement Of<T, TObjective>(ref SolverState<T> state, ref TObjective objective)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        state.TryGetCapability(ref objective, out IRowPlacement? rows) ? rows.Placement : RowPlacement.Memory;

    /// <summary>A capability that holds only for a linear model with one output, whose rows are in memory and stay there.</summary>
    public static TCapability? SingleRows<T, TObjective, TCapability>(ref SolverState<T> state, ref TObjective objective)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TCapability : class, ILinearPredictor<T>
    {
        state.TryGetCapability(ref objective, out TCapability? capability);
        return capability?.Outputs == 1 && !state.IsOnline && Of(ref state, ref objective) == RowPlacement.Memory ? capability : null;
    }
}
