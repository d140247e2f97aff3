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

    public bool FailedLast { readonly get; private set; }

    /// <summary>
    /// Tells the search of the evaluated point, and stops it before its steps differ by less than the point's rounding.
    /// </summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public static void Tell(ref WolfeSearch search, ref SolverState<T> state, double slope)
    {
        search.Tell(state.Value, slope, state.IsSpent);
        if (search.Trials == TrialsBeforeGrain)
            search.Grain = Grain(ref state);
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
