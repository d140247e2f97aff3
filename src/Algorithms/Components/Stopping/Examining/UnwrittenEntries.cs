using static System.FormattableString;

namespace Composable;

/// <summary>Finds an entry of the gradient that the objective never writes, though moving its variable lowers the value.</summary>
internal static class UnwrittenEntries<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Shares of a variable's size: short for one near its best value, long for one with little effect.</summary>
    private static ReadOnlySpan<double> Reaches => [1e-4, -1e-4, 1, -1];

    /// <summary>
    /// Ends the run as stalled if there is such an entry. Call it last, since it takes the direction for its marks.
    /// </summary>
    public static void Check<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        // The gradient at the anchor is finite, so a NaN that survives was not overwritten.
        state.Gradient.Fill(T.NaN);
        state.Evaluate(ref objective);
        state.Gradient.CopyTo(state.Direction);
        int entry = Find(ref state, ref objective, 0, state.Dimension);
        state.ReturnToAnchor();
        if (entry >= 0)
        {
            state.Stop(
                SolverStatus.Stalled,
                Invariant($"The objective does not write gradient[{entry}], though its value depends on that variable."));
        }
    }

    /// <summary>Moves a range's unwritten variables, and halves it if the value changes. Returns the entry, or −1.</summary>
    private static int Find<TObjective>(ref SolverState<T> state, ref TObjective objective, int from, int to)
        where TObjective : IObjective<T>
    {
        double noise = Precision<T>.Noise(state.AnchorValue);
        foreach (double reach in Reaches)
        {
            if (!Place(ref state, from, to, reach))
                return -1;

            state.Evaluate(ref objective);
            if (to - from == 1 && state.Value < state.AnchorValue - noise)
                return from;
            if (to - from > 1 && !(Math.Abs(state.Value - state.AnchorValue) <= noise))
            {
                int middle = from + ((to - from) / 2);
                int first = Find(ref state, ref objective, from, middle);
                return first >= 0 || state.IsSpent ? first : Find(ref state, ref objective, middle, to);
            }
        }

        return -1;
    }

    /// <summary>Returns whether the range has any unwritten entry.</summary>
    private static bool Place(ref SolverState<T> state, int from, int to, double reach)
    {
        state.Anchor.CopyTo(state.Point);
        bool hasAny = false;
        for (int j = from; j < to; j++)
        {
            if (!T.IsNaN(state.Direction[j]))
                continue;

            // Unequal moves, so that a dependence on the difference of two variables shows too.
            double share = reach * (1 + ((double)j / state.Dimension));
            T moved = state.Anchor[j] + (share.To<T>() * T.Max(T.One, T.Abs(state.Anchor[j])));
            if (state.Constraints.IsActive)
                moved = T.Clamp(moved, state.Constraints.Lower[j], state.Constraints.Upper[j]);

            state.Point[j] = moved;
            hasAny = true;
        }

        return hasAny;
    }
}
