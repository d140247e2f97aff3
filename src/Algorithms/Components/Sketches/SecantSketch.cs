namespace Composable;

/// <summary>
/// The classic pair: the last step, and the change of gradient over it. With an estimator that draws batches, both
/// gradients are taken on the step's own batch, so that the difference is curvature and not sampling noise
/// (Schraudolph, Yu and Günter 2007).
/// </summary>
[Component(Slot.Sketch, typeof(SecantSketch<,>), "secant pairs", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SecantSketchAttribute : Attribute;

/// <summary>The component behind <see cref="SecantSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public struct SecantSketch<T, TDimension> : ISketch, ICurvatureSource
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private bool _hasPair;
    private bool _isGradientOfBatch;

    /// <summary>Makes room for one pair.</summary>
    [Hook(Stage.Initialize)]
    public readonly void Initialize(ref SolverState<T> state) => state.UseSketch(1);

    /// <summary>A plain batch gradient is the first of the two that a pair needs, which saves taking it again.</summary>
    [Hook(Stage.Initialize, With = [typeof(IBatchGradient)])]
    public void ReuseGradient() => _isGradientOfBatch = true;

    /// <summary>Forms the pair from two exact gradients.</summary>
    [Hook(Stage.Review, With = [typeof(IExactEstimator)])]
    public void PairWithAnchor(ref SolverState<T> state)
    {
        _hasPair = state.Epochs > 0 && !state.WasRejected;
        if (_hasPair)
        {
            Vectors<TDimension>.AddScaled<T>(state.Point, -1, state.Anchor, state.Sketch.Directions);
            Vectors<TDimension>.AddScaled<T>(state.Gradient, -1, state.AnchorGradient, state.Sketch.Products);
        }
    }

    /// <summary>Forms the pair from the batch's gradients at both ends of the step.</summary>
    [Hook(Stage.Track, With = [typeof(IStochasticEstimator)])]
    public void PairOnBatch<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        Span<T> step = state.Sketch.Directions, change = state.Sketch.Products;
        state.BatchGradient(ref objective, state.Point, change);
        Vectors<TDimension>.AddScaled<T>(state.Point, -state.StepSize, state.Direction, step);
        if (!_isGradientOfBatch)
            state.BatchGradient(ref objective, step, state.Gradient);

        Vectors<TDimension>.AddScaled<T>(change, -1, state.Gradient, change);
        Vectors<TDimension>.AddScaled<T>(state.Point, -1, step, step);
        _hasPair = true;
    }

    /// <summary>Drops the pair of a move that was undone.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _hasPair = false;

    /// <summary>Hands over the pair of the previous step.</summary>
    [Hook(Stage.Sketch)]
    public readonly bool HasPair() => _hasPair;

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => state.Archive.Keep("secant.hasPair", ref _hasPair);
}
