namespace Composable;

/// <summary>
/// A line search along a path on which each variable stops at its next bound or zero. Up to the first such wall the objective is smooth,
/// and the search is Wolfe's. Beyond it, any sufficient decrease will do.
/// </summary>
internal static class ProjectedSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTrialsBeyondWall = 12;

    public static SearchVerdict Run<TObjective>(ref SolverState<T> state, ref TObjective objective, double curvature, double first, out double slope)
        where TObjective : IObjective<T>
    {
        slope = Slope(ref state, state.AnchorGradient);
        double wall = FirstWall(ref state), noise = Precision<T>.Noise(state.AnchorValue);
        var verdict = SearchRecovery<T>.FirstVerdict(slope);
        for (int trial = 0; verdict == SearchVerdict.Continue && first > wall * (1 + 1e-6) && trial < MostTrialsBeyondWall && !state.IsSpent; trial++, first *= trial < 4 ? 0.5 : 0.1)
        {
            Try(ref state, ref objective, first);
            Vectors.Subtract<T>(state.Point, state.Anchor, state.Point);
            double promised = Vectors.Dot(state.ProjectedGradient, state.Point);
            Move(ref state, first);
            if (state.Value < state.AnchorValue + Math.Min(-noise, SearchRecovery<T>.SufficientDecrease * promised) && double.IsFinite(Norms.Euclidean<T>(state.Gradient)))
                return SearchVerdict.Accept;
        }

        var search = new WolfeSearch(state.AnchorValue, slope, noise, SearchRecovery<T>.SufficientDecrease, curvature, Math.Min(first, wall)) { Longest = wall };
        while (verdict == SearchVerdict.Continue)
        {
            Try(ref state, ref objective, search.Step);
            verdict = search.Tell(state.Value, Slope(ref state, state.Gradient), state.IsSpent);
            if (search.WantsGrain)
                search.Grain = SearchRecovery<T>.Grain(ref state);
        }

        return verdict;
    }

    private static void Try<TObjective>(ref SolverState<T> state, ref TObjective objective, double step)
        where TObjective : IObjective<T>
    {
        Move(ref state, state.StepSize = step);
        state.Evaluate(ref objective);
    }

    /// <summary>A variable that comes within rounding of its wall is put on it.</summary>
    private static void Move(ref SolverState<T> state, double step)
    {
        Span<T> anchor = state.Anchor, direction = state.Direction, point = state.Point;
        T generous = (step * (1 + (8 * Precision<T>.Epsilon))).To<T>();
        Vectors.AddScaled<T>(anchor, step, direction, point);
        for (int j = 0; j < point.Length; j++)
        {
            var (low, high) = state.Constraints.Walls(j, anchor[j]);
            T reach = generous * direction[j], free = point[j];
            point[j] = reach <= low - anchor[j] ? low : reach >= high - anchor[j] ? high : T.Clamp(free, low, high);
            state.Withhold(point, j, free - point[j]);
        }
    }

    private static double FirstWall(ref SolverState<T> state)
    {
        double first = double.PositiveInfinity;
        for (int j = 0; j < state.Dimension; j++)
        {
            var (low, high) = state.Constraints.Walls(j, state.Anchor[j]);
            if (state.Direction[j] != T.Zero)
                first = Math.Min(first, ((state.Direction[j] < T.Zero ? low : high) - state.Anchor[j]).ToDouble() / state.Direction[j].ToDouble());
        }

        return first;
    }

    /// <summary>The slope along the direction before the first wall, from the smooth part's gradient at some point on the way.</summary>
    private static double Slope(ref SolverState<T> state, ReadOnlySpan<T> gradient)
    {
        double slope = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            var (left, right) = state.Constraints.Slopes(j, state.Anchor[j]);
            T rate = state.Direction[j];
            slope += (rate * (gradient[j] + (rate < T.Zero ? left : rate > T.Zero ? right : T.Zero))).ToDouble();
        }

        return slope;
    }
}
