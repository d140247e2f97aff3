namespace Composable;

/// <summary>
/// A line search along a path on which each variable stops at its next bound or zero. Up to the first such wall the
/// objective is smooth, and the search is Wolfe's. Beyond it, any sufficient decrease will do.
/// </summary>
internal static class ProjectedSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Twelve trials shorten a step by a factor of about 10¹⁰. If all fail, the search goes no further than the first wall.</summary>
    private const int MostTrialsBeyondWall = 12;

    /// <summary>A step that ends within this share of the first wall counts as ending on it.</summary>
    private const double WallMargin = 1e-6;

    /// <summary>
    /// The first few cuts are gentle, to keep as many new zeros as possible. A step that still fails is far too long.
    /// </summary>
    private const int GentleCuts = 3;
    private const double GentleCut = 0.5, SharpCut = 0.1;

    /// <summary>A variable that ends within this many roundings of its wall is put on it.</summary>
    private const double WallRoundings = 8;

    public static SearchVerdict Run<TObjective>(
        ref SolverState<T> state, ref TObjective objective, double curvature, double first, out double slope)
        where TObjective : IObjective<T>
    {
        slope = Slope(ref state, state.AnchorGradient);
        double wall = FirstWall(ref state);
        double noise = Precision<T>.Noise(state.AnchorValue);
        bool descends = slope < 0 && double.IsFinite(slope);
        for (int trial = 1; descends && trial <= MostTrialsBeyondWall; trial++)
        {
            bool isBeyondWall = first > wall * (1 + WallMargin);
            if (!isBeyondWall || state.IsSpent)
                break;
            if (IsLowBeyondWall(ref state, ref objective, first, noise))
                return SearchVerdict.Accept;
            first *= trial <= GentleCuts ? GentleCut : SharpCut;
        }

        var search = new WolfeSearch(state.AnchorValue, slope, Math.Min(first, wall), curvature, noise) { Longest = wall };
        bool hasMetEdge = false;
        while (search.Verdict == SearchVerdict.Continue)
        {
            Try(ref state, ref objective, search.Step);
            SearchRecovery<T>.Tell(ref search, ref state, Slope(ref state, state.Gradient), ref hasMetEdge);
        }

        return search.Verdict;
    }

    /// <summary>
    /// Evaluates a step, and holds its decrease against what the gradient promises for the move that was in fact made.
    /// </summary>
    private static bool IsLowBeyondWall<TObjective>(ref SolverState<T> state, ref TObjective objective, double step, double noise)
        where TObjective : IObjective<T>
    {
        Try(ref state, ref objective, step);
        ReadOnlySpan<T> gradient = state.ProjectedGradient, point = state.Point, anchor = state.Anchor;
        double promised = 0;
        for (int j = 0; j < point.Length; j++)
            promised += (gradient[j] * (point[j] - anchor[j])).ToDouble();

        double ceiling = state.AnchorValue + Math.Min(-noise, WolfeSearch.SufficientDecrease * promised);
        return state.Value < ceiling && double.IsFinite(Vectors.Norm<T>(state.Gradient));
    }

    private static void Try<TObjective>(ref SolverState<T> state, ref TObjective objective, double step)
        where TObjective : IObjective<T>
    {
        state.StepSize = step;
        Move(ref state, step);
        state.Evaluate(ref objective);
    }

    private static void Move(ref SolverState<T> state, double step)
    {
        Span<T> anchor = state.Anchor, direction = state.Direction, point = state.Point;
        T generous = (step * (1 + (WallRoundings * Precision<T>.Epsilon))).To<T>();
        var coupling = state.Shared<InterceptNote<T>>();
        Vectors.AddScaled<T>(anchor, step, direction, point);
        for (int j = 0; j < point.Length; j++)
        {
            if (point[j] == anchor[j] && direction[j] == T.Zero)
                continue;

            var (low, high) = state.Constraints.Walls(j, anchor[j]);
            T reach = generous * direction[j];
            T free = point[j];
            point[j] = reach <= low - anchor[j] ? low : reach >= high - anchor[j] ? high : T.Clamp(free, low, high);
            coupling.Correct(point, j, free - point[j]);
        }
    }

    private static double FirstWall(ref SolverState<T> state)
    {
        double first = double.PositiveInfinity;
        ReadOnlySpan<T> anchor = state.Anchor, direction = state.Direction;
        for (int j = 0; j < direction.Length; j++)
        {
            T rate = direction[j];
            if (rate == T.Zero)
                continue;

            var (low, high) = state.Constraints.Walls(j, anchor[j]);
            T wall = rate < T.Zero ? low : high;
            first = Math.Min(first, (wall - anchor[j]).ToDouble() / rate.ToDouble());
        }

        return first;
    }

    /// <summary>
    /// The slope along the direction before the first wall, from the smooth part's gradient at some point on the way.
    /// </summary>
    private static double Slope(ref SolverState<T> state, ReadOnlySpan<T> gradient)
    {
        double slope = 0;
        ReadOnlySpan<T> anchor = state.Anchor, direction = state.Direction;
        for (int j = 0; j < gradient.Length; j++)
        {
            T rate = direction[j];
            var (left, right) = rate == T.Zero ? default : state.Constraints.Slopes(j, anchor[j]);
            slope += (rate * (gradient[j] + (rate < T.Zero ? left : right))).ToDouble();
        }

        return slope;
    }
}
