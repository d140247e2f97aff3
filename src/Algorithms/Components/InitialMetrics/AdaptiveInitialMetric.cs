namespace Composable;

/// <summary>
/// <see cref="DiagonalInitialMetricAttribute"/> if the objective knows its diagonal, as linear problems do,
/// and <see cref="ScaledInitialMetricAttribute"/> if not, or if each batch is seen only once.
/// </summary>
[Component(Slot.InitialMetric, typeof(AdaptiveInitialMetric<,>), "the Hessian's diagonal if known, else a scaled identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdaptiveInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="AdaptiveInitialMetricAttribute"/>.</summary>
public struct AdaptiveInitialMetric<T, TDimension> : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private IHessianDiagonal<T>? _source;
    private DiagonalInitialMetric<T> _diagonal;
    private ScaledInitialMetric<T, TDimension> _scaled;

    /// <summary>Finds out whether the objective knows its diagonal.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!state.IsOnline && state.TryGetCapability(ref objective, out _source))
            _diagonal.Initialize(ref state, ref _source);
    }

    /// <summary>Takes the diagonal, or chooses the first scale.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        if (_source is null)
            _scaled.Prepare(ref state);
        else
            _diagonal.Refresh(ref state, ref _source);
    }

    /// <summary>Fits the scale to the sketch.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        if (_source is null)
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
        if (_source is null)
            _scaled.Apply(vector);
        else
            _diagonal.Apply(vector);
    }

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (_source is null)
            _scaled.ApplyFactor(vector);
        else
            _diagonal.ApplyFactor(vector);
    }
}
