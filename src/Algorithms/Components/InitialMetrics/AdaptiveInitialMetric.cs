namespace Composable;

/// <summary>
/// <see cref="DiagonalInitialMetricAttribute"/> if the objective knows its diagonal, as linear problems do, or if it has
/// Hessian products and the estimator draws batches from many rows. Otherwise, or if each batch is seen only once,
/// <see cref="ScaledInitialMetricAttribute"/>.
/// </summary>
[Component(Slot.InitialMetric, typeof(AdaptiveInitialMetric<,>), "the Hessian's diagonal if known, else a scaled identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdaptiveInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="AdaptiveInitialMetricAttribute"/>.</summary>
public struct AdaptiveInitialMetric<T, TDimension> : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private bool _isDiagonal;
    private DiagonalInitialMetric<T> _diagonal;
    private ScaledInitialMetric<T, TDimension> _scaled;

    /// <summary>Finds out whether the objective knows its diagonal, or can have it measured cheaply.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (state.IsOnline)
            return;

        bool isWorthMeasuring = !state.BatchRows.IsEmpty && ProbedDiagonal<T>.IsCheap(state.Rows, state.Dimension);
        _isDiagonal = state.TryGetCapability(ref objective, out IHessianDiagonal<T>? _)
            || (isWorthMeasuring && state.TryGetCapability(ref objective, out IHessianProducts<T>? _));
        if (_isDiagonal)
            _diagonal.Initialize(ref state, ref objective);
    }

    /// <inheritdoc cref="ScaledInitialMetric{T, TDimension}.FollowPoint"/>
    [Hook(Stage.Assess, With = [typeof(IStochasticEstimator)])]
    public void FollowPoint(ref SolverState<T> state)
    {
        if (!_isDiagonal)
            _scaled.FollowPoint(ref state);
        else
            _diagonal.FollowPoint(ref state);
    }

    /// <summary>Takes the diagonal, or chooses the first scale.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        if (!_isDiagonal)
            _scaled.Prepare(ref state);
        else
            _diagonal.Update(ref state);
    }

    /// <summary>Fits the scale to the sketch.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        if (!_isDiagonal)
            _scaled.Learn(ref state);
        else
            _diagonal.Learn(ref state);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => _scaled.Persist(ref state);

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector)
    {
        if (!_isDiagonal)
            _scaled.Apply(vector);
        else
            _diagonal.Apply(vector);
    }

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (!_isDiagonal)
            _scaled.ApplyFactor(vector);
        else
            _diagonal.ApplyFactor(vector);
    }
}
