namespace Composable;

/// <summary>Trial points along a direction from the anchor, on which each variable stops at its next bound or zero.</summary>
internal static class Ray<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the first slope that may remain. It is small, so that a step too short by far is grown.</summary>
    private const double Curvature = 0.3;

    /// <summary>Sets the point, without evaluating it. Returns whether a wall stopped a variable.</summary>
    public static bool Place(ref SolverState<T> state, ReadOnlySpan<T> direction, double step)
    {
        Span<T> point = state.Point;
        Vectors.AddScaled<T>(state.Anchor, step, direction, point);
        bool isStopped = false;
        for (int j = 0; state.Constraints.IsActive && j < point.Length; j++)
        {
            var (low, high) = state.Constraints.Walls(j, state.Anchor[j]);
            isStopped |= point[j] < low || point[j] > high;
            point[j] = T.Clamp(point[j], low, high);
        }

        return isStopped;
    }

    /// <summary>Searches for a lower point, or one as low with less slope. If there is one, it is left evaluated.</summary>
    /// <param name="state">The run.</param>
    /// <param name="objective">The objective.</param>
    /// <param name="direction">The first trial's move.</param>
    /// <param name="slope">The slope along it at the anchor.</param>
    /// <param name="trials">The most steps to try.</param>
    /// <param name="shortest">The step below which the search gives up.</param>
    public static bool Search<TObjective>(
        ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> direction, double slope, int trials, double shortest)
        where TObjective : IObjective<T>
    {
        double noise = Precision<T>.Noise(state.AnchorValue);
        double lowest = state.AnchorValue - noise;
        double bestStep = 0;
        var search = new WolfeSearch(state.AnchorValue, slope, 1, Curvature, noise);
        for (int trial = 0; trial < trials && search.Verdict == SearchVerdict.Continue; trial++)
        {
            double step = search.Step;
            Place(ref state, direction, step);
            if (step < shortest || state.IsSpent || state.Point.SequenceEqual(state.Anchor))
                break;

            state.Evaluate(ref objective);
            double trialSlope = Slope(ref state, direction);
            if (state.Value < lowest && double.IsFinite(state.Value + trialSlope))
            {
                lowest = state.Value;
                bestStep = step;
            }

            search.Tell(state.Value, trialSlope);
        }

        if (search.Verdict == SearchVerdict.Accept && state.Value <= lowest + (2 * noise))
            return true;
        if (bestStep == 0)
            return false;

        Place(ref state, direction, bestStep);
        state.Evaluate(ref objective);
        return true;
    }

    /// <summary>The slope at the point, over the variables that are still moving. NaN if the gradient is not finite.</summary>
    private static double Slope(ref SolverState<T> state, ReadOnlySpan<T> direction)
    {
        if (!state.Constraints.IsActive)
            return Vectors.Dot<T>(state.Gradient, direction);

        double slope = 0;
        for (int j = 0; j < direction.Length; j++)
        {
            var (left, right) = state.Constraints.Slopes(j, state.Point[j]);
            var (low, high) = state.Constraints.Walls(j, state.Anchor[j]);
            bool isFalling = direction[j] < T.Zero;
            if (isFalling ? state.Point[j] > low : state.Point[j] < high)
                slope += direction[j].ToDouble() * (state.Gradient[j] + (isFalling ? left : right)).ToDouble();
        }

        return double.IsFinite(Vectors.Norm<T>(state.Gradient)) ? slope : double.NaN;
    }
}
