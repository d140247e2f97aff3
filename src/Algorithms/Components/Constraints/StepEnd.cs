namespace Composable;

/// <summary>Where a step from the anchor ends.</summary>
internal static class StepEnd
{
    /// <summary>A variable whose move reaches its bound lands exactly on it, which the sum alone may miss.</summary>
    public static T Of<T>(ref SolverState<T> state, int variable, T move)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T from = state.Anchor[variable], lower = state.Constraints.Lower[variable], upper = state.Constraints.Upper[variable];
        return move <= lower - from ? lower : move >= upper - from ? upper : T.Clamp(from + move, lower, upper);
    }
}
