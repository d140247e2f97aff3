namespace Composable;

/// <summary>
/// Block BFGS with a dense d × d metric (Gower, Goldfarb and Richtárik 2016, equation 6):
/// H ← DΔDᵀ + (I − DΔYᵀ)H(I − YΔDᵀ), Δ = (DᵀY)⁻¹. An update costs O(d²q). Nearly dependent columns are dropped.
/// </summary>
[Component(Slot.Metric, typeof(BlockBfgs<>), "dense block BFGS", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BlockBfgsAttribute : Attribute;

/// <summary>
/// Classic BFGS with a dense d × d metric. It is block BFGS with one column, and takes a wider sketch as one block.
/// </summary>
[Component(Slot.Metric, typeof(BlockBfgs<>), "dense BFGS", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BfgsAttribute : Attribute;

/// <summary>The component behind <see cref="BlockBfgsAttribute"/> and <see cref="BfgsAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it learns from sketches")]
public struct BlockBfgs<T> : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SketchDamping<T> _damping;
    private DenseMetric<T> _metric;
    private BlockNormalizer<T> _normalizer;
    private InverseUpdate<T> _update;

    /// <summary>Takes room for the matrix, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        string sibling = state.Sketch.Capacity == 1 ? "[Lbfgs], as in the presets lbfgs and olbfgs" : "[BlockLbfgs]";
        _metric = new DenseMetric<T>(ref state, 1, sibling);
        _normalizer = new BlockNormalizer<T>(ref state);
        _update = new InverseUpdate<T>(ref state, state.Dimension, state.Sketch.Capacity);
    }

    /// <summary>Goes back to H₀.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _metric.Forget();

    /// <inheritdoc cref="Lbfgs{T, TDimension}.Damp"/>
    [Hook(Stage.Measure, With = [typeof(IStochasticEstimator)])]
    public void Damp<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _damping.Apply(ref state, ref initial);

    /// <summary>Updates the matrix.</summary>
    [Hook(Stage.Learn)]
    public void Learn<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        int length = _normalizer.Normalize(ref state) * state.Dimension;
        if (length == 0)
            return;

        ReadOnlySpan<T> directions = state.Sketch.Directions[..length], products = state.Sketch.Products[..length];
        _metric.Form(ref initial);
        _update.Find(_metric.Matrix, directions, products);
        if (_metric.IsInflated(ref state, ref initial, products, _update.Stretch))
        {
            _metric.Forget();
            state.CountRepairs(1);
            return;
        }

        _update.AddTo(_metric.Matrix);
    }

    /// <summary>Writes −H·g.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _metric.Descend(ref state, ref initial);

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => _metric.Persist(state.Archive);
}
