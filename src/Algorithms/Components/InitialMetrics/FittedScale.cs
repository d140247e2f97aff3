namespace Composable;

/// <summary>
/// The γ of an initial metric, which is fitted to each sketch. An epoch that blows up leaves a γ from far away, often so small that the
/// point no longer moves and nothing more is learnt. So γ goes back to the anchor's along with the point.
/// </summary>
internal struct FittedScale(double first)
{
    private double _atAnchor = first;

    public double Value { readonly get; private set; } = first;

    /// <summary>Takes the quotient, if it is positive and finite.</summary>
    public void Fit(double scale)
    {
        if (scale > 0 && double.IsFinite(scale))
            Value = scale;
    }

    /// <summary>Call once the step has judged an epoch.</summary>
    public void FollowPoint<T>(ref SolverState<T> state)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (state.WasUndone || state.WasRejected)
            Value = _atAnchor;

        _atAnchor = Value;
    }
}
