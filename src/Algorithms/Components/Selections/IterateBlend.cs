namespace Composable;

/// <summary>A running choice among an epoch's iterates, with weights β^(m−t), in the memory of one vector.</summary>
internal struct IterateBlend<T>(ref SolverState<T> state, double beta)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _chosen = state.Allocate<T>(state.Dimension);
    private double _totalWeight;

    /// <summary>Keeps the weighted mean of the iterates so far.</summary>
    public void Average(ref SolverState<T> state)
    {
        double share = NextShare(ref state);
        if (state.StepsInEpoch == 1)
        {
            state.Point.CopyTo(_chosen);
            return;
        }

        // In this form the mean of equal iterates is exact, which keeps rounding from undoing the last digits of a converged run.
        Vectors.Subtract<T>(_chosen, state.Point, _chosen);
        Vectors.AddScaled<T>(state.Point, 1 - share, _chosen, _chosen);
    }

    /// <summary>Keeps one iterate, which each has been with probability in proportion to its weight.</summary>
    public void Sample(ref SolverState<T> state)
    {
        double share = NextShare(ref state);
        if (state.Random.NextDouble() < share)
            state.Point.CopyTo(_chosen);
    }

    public readonly void Select(ref SolverState<T> state) => _chosen.Span.CopyTo(state.Point);

    /// <summary>The newest iterate's share of all the weight so far.</summary>
    private double NextShare(ref SolverState<T> state)
    {
        _totalWeight = state.StepsInEpoch == 1 ? 1 : (beta * _totalWeight) + 1;
        return 1 / _totalWeight;
    }
}
