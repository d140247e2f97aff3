namespace Composable;

/// <summary>
/// What SVRG hands the metric in a <see cref="BatchNote.IsWide">wide</see> run: the last epoch's move, and the change of the full gradient
/// over it. The anchors have paid for that product, and it covers all rows, while a batch's would miss most rare variables.
/// </summary>
internal struct AnchorPair<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A move that went more than this many times too far tells of the curvature somewhere else.</summary>
    private const double MostOvershoot = 10;

    private bool _hasPair;

    /// <summary>Call at <see cref="Stage.Review"/>, before the step may go back to the anchor.</summary>
    public void Review(ref SolverState<T> state)
    {
        if (!state.Shared<BatchNote>().IsWide || state.Epochs == 0)
            return;

        Span<T> move = state.Sketch.Directions, change = state.Sketch.Products;
        Vectors.Subtract<T>(state.Point, state.Anchor, move);
        Vectors.Subtract<T>(state.Gradient, state.AnchorGradient, change);
        double curvature = Vectors.Dot<T>(move, change);
        _hasPair = PairCurvature<T>.IsUsable(curvature)
            && (state.Value <= state.AnchorValue || curvature < -MostOvershoot * Vectors.Dot<T>(move, state.AnchorGradient));
    }

    /// <summary>Whether there is a pair to hand over. Each is handed over once.</summary>
    public bool Take()
    {
        bool hasPair = _hasPair;
        _hasPair = false;
        return hasPair;
    }
}
