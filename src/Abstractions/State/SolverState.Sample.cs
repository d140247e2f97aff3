namespace Composable.Authoring;

// Running on a sample of the rows in place of the whole objective.
public partial struct SolverState<T>
{
    private RowSample<T> _sample;

    /// <summary>Whether <see cref="Evaluate"/> sees only a sample. Nothing can be said about convergence then.</summary>
    public readonly bool IsEstimate => _sample.IsPartial;

    /// <summary>The rows that <see cref="Evaluate"/> sees.</summary>
    public readonly Batch<T> Sample => _sample.Batch;

    /// <summary>
    /// Has <see cref="Evaluate"/> see the first <paramref name="size"/> of these rows from now on, or the whole
    /// objective if that is 0.
    /// </summary>
    /// <remarks>
    /// The first call comes at <see cref="Stage.Initialize"/>. The result always holds a value of the whole objective.
    /// </remarks>
    public void UseSample(IFiniteSum<T> objective, Buffer<int> rows, Buffer<T> weights, int size)
    {
        ArgumentNullException.ThrowIfNull(objective);
        if (size > 0 && !_sample.WasEverPartial)
        {
            _sample.Start = Reserve<T>(Dimension);
            Point.CopyTo(_sample.Start);
        }

        _sample.Use(objective, new BatchBuffers<T>(rows, weights, size));
        _budget.Rows = objective.Rows;
        IsEvaluated = false;
    }

    /// <summary>Evaluates the anchor again after the sample has changed, so that the point can be compared with it.</summary>
    public void ReevaluateAnchor() => AnchorValue = EvaluateSample(Anchor, AnchorGradient);

    private double EvaluateSample(ReadOnlySpan<T> point, Span<T> gradient)
    {
        Count(Sample);
        return _sample.Evaluate(point, gradient).ToDouble() + Constraints.Penalty(point);
    }

    /// <summary>
    /// A run that began on a sample and was cut short has yet to learn how good its point is, and whether the start was
    /// better.
    /// </summary>
    private void SettleEstimates()
    {
        if (!_sample.WasEverPartial || Status == SolverStatus.Converged)
            return;

        _sample.UseAllRows();
        if (!_best.IsKnown)
            Consider(Anchor);

        Consider(_sample.Start);
    }

    private void Consider(ReadOnlySpan<T> point)
    {
        double value = EvaluateSample(point, Gradient);
        if (!_best.IsKnown || value < _best.Value || !double.IsFinite(_best.Value))
            _best.Set(point, value, ProjectGradient(point));
    }
}
