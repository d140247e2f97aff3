namespace Composable;

/// <summary>
/// Newton's method without a matrix: conjugate gradients minimise the quadratic model, preconditioned by the initial metric, and
/// follow any negative curvature that they meet (Steihaug 1983). It takes the objective's Hessian products, or else differences of
/// its gradient.
/// </summary>
[Component(Slot.Metric, typeof(NewtonCg<>), "Newton by conjugate gradients")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NewtonCgAttribute : Attribute;

/// <summary>The component behind <see cref="NewtonCgAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct NewtonCg<T> : IModelMetric, IConstrainedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private CurvatureProbe<T> _probe;
    private ModelStep<T> _step;
    private TruncatedCg _solves;
    private Buffer<T> _room;

    /// <summary>Takes room for a few vectors.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _probe = CurvatureProbe<T>.For(ref state, ref objective);
        _step = new ModelStep<T>(ref state);
        _room = state.Reserve<T>((long)TruncatedCg.RoomVectors * state.Dimension);
    }

    /// <summary>Writes a step towards the model's minimum within the trust region.</summary>
    [Hook(Stage.Direction)]
    public void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        var model = new TruncatedCg<T, Hessian<TInitial>>(new(_probe, ref initial), _room, _solves.Forcing(state.GradientNorm));

        // The initial metric gives only its norm's inverse, so the point's length is not known.
        _step.Find(ref state, ref model, pointLength: 0);
    }

    private readonly ref struct Hessian<TInitial>(CurvatureProbe<T> probe, ref TInitial initial) : ICurvature<T>
        where TInitial : IInitialMetric<T>
    {
        private readonly ref TInitial _initial = ref initial;

        public double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product)
        {
            probe.Multiply(ref state, state.Sample, move, product);
            return Vectors.Dot<T>(move, product);
        }

        public void Precondition(scoped Span<T> vector) => _initial.Apply(vector);
    }
}
