namespace Composable;

/// <summary>
/// The recursive gradient SARAH (Nguyen, Liu, Scheinberg and Takáč 2017): an epoch starts from the full gradient, and
/// each step adds ∇f_S(x) − ∇f_S(previous x) to the last estimate. Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Sarah<>), "SARAH")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SarahAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="SarahAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public struct Sarah<T>(int batchSize, int epochLength) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _previous;
    private Buffer<T> _estimate;
    private LazyPoint<T> _lazy;
    private bool _isEpochLazy;

    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        state.UseBatches(objective.Rows, batchSize, epochLength);
        _previous = state.Reserve<T>(state.Dimension);
        _estimate = state.Reserve<T>(state.Dimension);
        _lazy = LazyPoint<T>.For(ref state, ref objective);
    }

    /// <summary>Takes the full gradient that the epoch starts from.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _lazy.Evaluate(ref state, ref objective);

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        // The two paths keep the estimate in different forms, so an epoch stays with one.
        var last = _lazy.Step;
        double shrink = _lazy.Shrink;
        bool canStep = _lazy.CanStep(ref state, ref initial);
        bool isFirst = state.StepsInEpoch == 1;
        if (isFirst)
            _isEpochLazy = canStep;
        if (!_isEpochLazy)
            return false;
        if (isFirst)
            _lazy.DriftFromAnchor(ref state);

        // The previous point need not be kept: the last step can be run backwards.
        double intercept = _lazy.Intercept(state.Point);
        double lastIntercept = intercept + (last.Intercept * _lazy.Intercept(_lazy.Drift));
        var rows = state.BatchRows;
        for (int k = 0; k < rows.Length; k++)
        {
            var (now, drift) = _lazy.Products(ref state, rows[k]);
            double before = (now + (last.Weights * drift)) / shrink;
            double change = isFirst ? 0 : _lazy.Slope(rows[k], now + intercept) - _lazy.Slope(rows[k], before + lastIntercept);
            _lazy.Push(k, 0, state.BatchWeights[k].ToDouble() * change);
        }

        _lazy.Move(ref state);

        // The move has counted each row once. The first step takes no slope of a row, and the others take two.
        state.CountRows(isFirst ? -rows.Length : rows.Length);
        return true;
    }

    /// <summary>g ← g + ∇f_S(x) − ∇f_S(previous x).</summary>
    [Hook(Stage.Estimate)]
    public readonly void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        if (state.StepsInEpoch == 1)
        {
            state.AnchorGradient.CopyTo(_estimate);
        }
        else
        {
            state.BatchGradient(ref objective, state.Point, state.Gradient);
            Vectors.AddScaled<T>(_estimate, 1, state.Gradient);
            state.BatchGradient(ref objective, _previous, state.Gradient);
            Vectors.AddScaled<T>(_estimate, -1, state.Gradient);
        }

        _estimate.Span.CopyTo(state.Gradient);
        state.Point.CopyTo(_previous);
    }
}
