namespace Composable;

/// <summary>
/// What a line search does when it finds no step: clear the metric and try once more, then end the run with the true
/// reason.
/// </summary>
internal struct SearchRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Finding the shortest step that moves the point takes a pass over the variables. Most searches end before this trial.</summary>
    private const int TrialsBeforeGrain = 4;

    /// <summary>With this many variables, the edge of the domain is nearly always another variable's than at the last step.</summary>
    private const int ManyVariables = 200;

    /// <summary>A step that has shrunk more often than this is at an edge already. A whole search then shows whether the way ends there.</summary>
    private const int MostTrialsToSettle = 3;

    public bool FailedLast { readonly get; private set; }

    /// <summary>
    /// Tells the search of the evaluated point, and stops it before its steps differ by less than the point's rounding.
    /// </summary>
    /// <param name="search">The search.</param>
    /// <param name="state">The run.</param>
    /// <param name="slope">The slope at the point.</param>
    /// <param name="hasMetEdge">Whether a trial of this search was not finite.</param>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public static void Tell(ref WolfeSearch search, ref SolverState<T> state, double slope, ref bool hasMetEdge)
    {
        hasMetEdge |= !double.IsFinite(state.Value);
        if (hasMetEdge && state.Dimension >= ManyVariables && search.Trials <= MostTrialsToSettle && TrySettle(ref search, ref state, slope))
            return;

        search.Tell(state.Value, slope, state.IsSpent);
        if (search.Trials == TrialsBeforeGrain)
            search.Grain = Grain(ref state);
    }

    /// <summary>
    /// Accepts any clear decrease. The slope flattens only where one variable all but touches its edge, and that one would then hold up
    /// all later steps.
    /// </summary>
    private static bool TrySettle(ref WolfeSearch search, ref SolverState<T> state, double slope)
    {
        var settled = search;
        bool isClear = state.Value < state.AnchorValue - Precision<T>.Noise(state.AnchorValue);
        if (!isClear || settled.Tell(state.Value, slope, isLast: true) != SearchVerdict.Accept)
            return false;

        search = settled;
        return true;
    }

    /// <summary>A step so short that it moves no variable by more than half its rounding.</summary>
    private static double Grain(ref SolverState<T> state)
    {
        ReadOnlySpan<T> anchor = state.Anchor, direction = state.Direction;
        double shortest = double.PositiveInfinity;
        for (int j = 0; j < anchor.Length; j++)
            shortest = double.MinNumber(shortest, Math.Abs(anchor[j].ToDouble() / direction[j].ToDouble()));

        // Half the gap between the numbers around x is at least ε·|x|/4.
        return 0.25 * Precision<T>.Epsilon * shortest;
    }

    public void Conclude(ref SolverState<T> state, SearchVerdict verdict, double slope)
    {
        if (verdict != SearchVerdict.Accept)
            Recover(ref state, slope);

        // A failure on a sample says nothing about the whole objective.
        FailedLast = verdict != SearchVerdict.Accept && !state.IsEstimate;
        ref var rescue = ref state.Shared<RescueNote<T>>();
        rescue.IsSearching = true;
        rescue.HasSearchFailed = FailedLast;
    }

    /// <summary>
    /// Whether the full step promised too small a change, of the value or of the point, for the arithmetic to show.
    /// </summary>
    private static bool IsLostInRounding(ref SolverState<T> state, double slope)
    {
        double resolution = Math.Sqrt(Precision<T>.Epsilon);
        return !T.IsNormal(slope.To<T>())
            || Math.Abs(slope) <= resolution * Math.Abs(state.AnchorValue)
            || Vectors.Norm<T>(state.Direction) <= resolution * Vectors.Norm<T>(state.Anchor);
    }

    private readonly void Recover(ref SolverState<T> state, double slope)
    {
        if (state.IsSpent || FailedLast)
            state.ReturnToAnchor();
        else
            state.Undo();

        if (FailedLast && !state.IsSpent)
            state.Stop(IsLostInRounding(ref state, slope) ? SolverStatus.PrecisionLimit : SolverStatus.Stalled);
    }
}
