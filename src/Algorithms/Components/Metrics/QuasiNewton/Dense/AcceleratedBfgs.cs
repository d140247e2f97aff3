namespace Composable;

/// <summary>
/// The block BFGS update with Nesterov momentum on the metric (Gower, Hanzely, Richtárik and Stich 2018): Algorithm 2
/// with a sketch of the Hessian, Algorithm 3 with secant pairs. It holds two dense matrices. The metric can become
/// indefinite; it then goes back to H₀.
/// </summary>
[Component(Slot.Metric, typeof(AcceleratedBfgs<>), "accelerated dense BFGS")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AcceleratedBfgsAttribute : Attribute
{
    /// <summary>The parameter μ, at most 1/ν; at 1/ν the update is the plain one. The default, a heuristic, is 1/(2ν).</summary>
    [Setting(0, Above = 0, AtMost = 1, Option = "Mu")]
    public double Mu { get; set; }

    /// <summary>The parameter ν. The default is its lower bound d/q, or 1/μ if that is less.</summary>
    [Setting(0, AtLeast = 1, Option = "Nu")]
    public double Nu { get; set; }
}

/// <summary>The component behind <see cref="AcceleratedBfgsAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it learns from sketches")]
public struct AcceleratedBfgs<T>(double mu, double nu) : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SketchDamping<T> _damping;
    private DenseMetric<T> _metric;
    private Buffer<T> _momentum;
    private Acceleration _acceleration;
    private BlockNormalizer<T> _normalizer;
    private InverseUpdate<T> _update;

    /// <summary>Takes room for the matrices, or refuses those that do not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        double chosenNu = nu > 0 ? nu : Math.Min((double)state.Dimension / state.Sketch.Capacity, 1 / mu);
        _acceleration = new Acceleration(mu > 0 ? mu : 0.5 / chosenNu, chosenNu);
        _metric = new DenseMetric<T>(ref state, 2, "[Lbfgs] or [BlockLbfgs], as in the presets lbfgs and block-gauss");
        _momentum = state.Reserve<T>(_metric.Matrix.Length);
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

    /// <summary>Updates the metric and its momentum.</summary>
    [Hook(Stage.Learn)]
    public void Learn<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        int length = _normalizer.Normalize(ref state) * state.Dimension;
        if (length == 0)
            return;
        if (_metric.Form(ref initial))
            _metric.Matrix.CopyTo(_momentum);

        ReadOnlySpan<T> directions = state.Sketch.Directions[..length], products = state.Sketch.Products[..length];
        _acceleration.Mix<T>(_metric.Matrix, _momentum);
        _update.Find(_metric.Matrix, directions, products);
        if (_metric.IsInflated(ref state, ref initial, products, _update.Stretch))
        {
            _metric.Forget();
            state.CountRepairs(1);
            return;
        }

        _update.AddTo(_metric.Matrix);
        _update.AddTo(_momentum, _acceleration.Gamma);
    }

    /// <summary>Writes −H·g, from H₀ if that would not descend.</summary>
    [Hook(Stage.Direction)]
    public void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        _metric.Descend(ref state, ref initial);
        if (_metric.IsFormed && !(Vectors.Dot<T>(state.Gradient, state.Direction) <= 0))
        {
            _metric.Forget();
            state.CountRepairs(1);
            _metric.Descend(ref state, ref initial);
        }
    }
}
