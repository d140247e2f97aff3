namespace Composable;

/// <summary>When to take an exact diagonal again: ever more rarely, since it costs passes, and changes less as the point settles.</summary>
internal struct DiagonalSchedule
{
    /// <summary>The most epochs between two diagonals, which keeps their cost to a few percent.</summary>
    private const int LongestWait = 32;

    /// <summary>Where an epoch is little more than one step, the wait is this multiple of the epochs so far.</summary>
    private const int ShortEpochFactor = 3;

    /// <summary>An epoch that gains less than this share of the last one shows fast convergence.</summary>
    private const double FastShare = 0.4;

    private double _lastDecrease;
    private long _nextEpoch;

    /// <summary>Call once an epoch. A run that converges fast keeps the diagonal that it has, which saves up to a sixth of the passes.</summary>
    /// <param name="state">The run.</param>
    /// <param name="leastWait">The fewest epochs until the next one.</param>
    public bool IsDue<T>(ref SolverState<T> state, int leastWait = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool areEpochsShort = state.BatchRows.IsEmpty || state.Shared<BatchNote>().IsWide;
        bool isFast = areEpochsShort && state.Decrease < FastShare * _lastDecrease && double.IsFinite(_lastDecrease);
        _lastDecrease = state.Decrease;
        if (state.Epochs < _nextEpoch || isFast)
            return false;

        _nextEpoch = state.Epochs + Math.Clamp(areEpochsShort ? ShortEpochFactor * state.Epochs : state.Epochs, leastWait, LongestWait);
        return true;
    }
}
