namespace Composable;

/// <summary>
/// <see cref="DiagonalInitialMetricAttribute"/> if the objective knows its diagonal, as linear problems do, or if it has
/// Hessian products and the estimator draws batches from many or sparse rows. For SVRG on a linear problem with up to 200 variables,
/// <see cref="SketchedHessianAttribute"/>. Otherwise, or if each batch is seen only once, <see cref="ScaledInitialMetricAttribute"/>.
/// </summary>
[Component(Slot.InitialMetric, typeof(AdaptiveInitialMetric<,>), "the Hessian's diagonal if known, else a scaled identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdaptiveInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="AdaptiveInitialMetricAttribute"/>.</summary>
public struct AdaptiveInitialMetric<T, TDimension> : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    /// <summary>Up to this many variables, an objective's own sketch of its Hessian costs less than the epochs that it saves.</summary>
    private const int MostSketchedVariables = 200;

    /// <summary>The epochs between such sketches while the objective falls fast.</summary>
    private const int SketchPeriod = 3;

    private Kind _kind;
    private IHessianSketch<T> _sketchable;
    private SketchedHessian<T> _sketched;
    private DiagonalInitialMetric<T> _diagonal;
    private ScaledInitialMetric<T, TDimension> _scaled;

    private enum Kind
    {
        Scaled,
        Diagonal,
        Sketched,
    }

    /// <summary>Finds out what the objective knows of its curvature, or can have measured cheaply.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (state.IsOnline)
            return;

        var note = state.BatchRows.IsEmpty ? default : state.Shared<BatchNote>();
        bool suitsSketch = note.IsBalanced && state.Dimension <= MostSketchedVariables && !state.Constraints.IsActive;
        if (suitsSketch && state.TryGetCapability(ref objective, out _sketchable!))
        {
            _kind = Kind.Sketched;
            _sketched = new SketchedHessian<T>(rows: 0, SketchPeriod);
            _sketched.Initialize(ref state);
        }
        else if (state.TryGetCapability(ref objective, out IHessianDiagonal<T>? _) || IsWorthMeasuring(ref state, ref objective))
        {
            _kind = Kind.Diagonal;
            _diagonal.Initialize(ref state, ref objective);
            if (note.IsWide)
                _diagonal.FindFields(ref state, ref objective);
        }
    }

    /// <inheritdoc cref="ScaledInitialMetric{T, TDimension}.FollowPoint"/>
    [Hook(Stage.Assess, With = [typeof(IStochasticEstimator)])]
    public void FollowPoint(ref SolverState<T> state)
    {
        if (_kind == Kind.Scaled)
            _scaled.FollowPoint(ref state);
        else if (_kind == Kind.Diagonal)
            _diagonal.FollowPoint(ref state);
        else if (state.WasUndone)
            _sketched.Restart();
    }

    /// <summary>Chooses the first scale, or measures the curvature when that is due.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        if (_kind == Kind.Scaled)
            _scaled.Prepare(ref state);
        else if (_kind == Kind.Diagonal)
            _diagonal.Update(ref state);
        else
            _sketched.Refresh(ref state, ref _sketchable);
    }

    /// <summary>Fits the scale to the sketch.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        if (_kind == Kind.Scaled)
            _scaled.Learn(ref state);
        else if (_kind == Kind.Diagonal)
            _diagonal.Learn(ref state);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => _scaled.Persist(ref state);

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector)
    {
        if (_kind == Kind.Scaled)
            _scaled.Apply(vector);
        else if (_kind == Kind.Diagonal)
            _diagonal.Apply(vector);
        else
            _sketched.Apply(vector);
    }

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (_kind == Kind.Scaled)
            _scaled.ApplyFactor(vector);
        else if (_kind == Kind.Diagonal)
            _diagonal.ApplyFactor(vector);
        else
            _sketched.ApplyFactor(vector);
    }

    private static bool IsWorthMeasuring<TObjective>(ref SolverState<T> state, ref TObjective objective) =>
        !state.BatchRows.IsEmpty
        && state.TryGetCapability(ref objective, out IHessianProducts<T>? products)
        && (MeasuredDiagonal<T>.IsCheap(state.Rows, state.Dimension) || RowDiagonal<T>.Suits(products));
}
