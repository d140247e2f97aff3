namespace Composable.Authoring;

// Running on a sample of the rows in place of the whole objective.
public partial struct SolverState<T>
{
    private IFiniteSum<T>? _sum;
    private Buffer<int> _sampleRows;
    private Buffer<T> _sampleWeights;
    private int _sampleSize;
    private bool _hasSampleChanged;
    private Buffer<T> _start;

    /// <summary>Whether <see cref="Evaluate"/> sees only a sample. Nothing can be said about convergence then.</summary>
    public readonly bool IsEstimate => _sampleSize > 0;

    /// <summary>The rows that <see cref="Evaluate"/> sees.</summary>
    public readonly Batch<T> Sample => IsEstimate ? new(_sampleRows.Span[.._sampleSize], _sampleWeights.Span[.._sampleSize]) : default;

    /// <summary>Has <see cref="Evaluate"/> see the first <paramref name="size"/> of these rows from now on, or the whole objective if that is 0.</summary>
    /// <remarks>The first call comes at <see cref="Stage.Initialize"/>. The result always holds a value of the whole objective.</remarks>
    public void UseSample(IFiniteSum<T> objective, Buffer<int> rows, Buffer<T> weights, int size)
    {
        ArgumentNullException.ThrowIfNull(objective);
        if (size > 0 && _start.Length == 0)
            Point.CopyTo(_start = Reserve<T>(Dimension));

        _hasSampleChanged = true;
        (_sum, _sampleRows, _sampleWeights, _sampleSize, Rows) = (objective, rows, weights, size, objective.Rows);
        IsEvaluated = false;
    }

    /// <summary>Evaluates the anchor again after the sample has changed, so that the point can be compared with it.</summary>
    public void ReevaluateAnchor() => AnchorValue = EvaluateSample(Anchor, AnchorGradient);

    private double EvaluateSample(ReadOnlySpan<T> point, Span<T> gradient)
    {
        Count(Sample);
        return (IsEstimate ? _sum!.Evaluate(point, Sample, gradient) : _sum!.Evaluate(point, gradient)).ToDouble() + Constraints.Penalty(point);
    }

    /// <summary>A run that began on a sample and was cut short has yet to learn how good its point is, and whether the start was better.</summary>
    private void SettleEstimates()
    {
        if (_start.Length == 0 || Status == SolverStatus.Converged)
            return;

        _sampleSize = 0;
        if (!_hasBest)
            Consider(Anchor);

        Consider(_start);
    }

    private void Consider(ReadOnlySpan<T> point)
    {
        double value = EvaluateSample(point, Gradient);
        if (_hasBest && !(value < _bestValue) && double.IsFinite(_bestValue))
            return;

        point.CopyTo(_best);
        (_hasBest, _bestIsAnchor, _bestValue, _bestGradientNorm) = (true, false, value, ProjectGradient(point));
    }
}
