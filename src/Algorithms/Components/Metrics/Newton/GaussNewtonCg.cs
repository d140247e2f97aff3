namespace Composable;

/// <summary>
/// Gauss-Newton for very many variables: conjugate gradients minimise the squares of the linearised residuals, and no matrix is
/// held. Variables are scaled by a random estimate of the Jacobian's columns, which is a heuristic. Needs an
/// <see cref="IJacobianProducts{T}"/>.
/// </summary>
[Component(Slot.Metric, typeof(GaussNewtonCg<>), "Gauss-Newton by conjugate gradients")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GaussNewtonCgAttribute : Attribute;

/// <summary>The component behind <see cref="GaussNewtonCgAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct GaussNewtonCg<T> : IModelMetric, IConstrainedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A solve may leave this times the square of the share that the last step left (Eisenstat and Walker 1996).</summary>
    private const double ForcingShare = 0.1;

    private JacobianOperator<T> _curvature;
    private ModelStep<T> _step;
    private TruncatedCg _solves;
    private Buffer<T> _room;
    private double _lastGradient;

    /// <summary>Takes room for a few vectors, and a number for each residual.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IJacobianProducts<T>
    {
        state.TryGetCapability(ref objective, out IJacobianProducts<T>? jacobian);
        state.TryGetCapability(ref objective, out ISmoothPenalty<T>? penalty);
        _curvature = new JacobianOperator<T>(ref state, jacobian!, penalty);
        _step = new ModelStep<T>(ref state);
        _room = state.Reserve<T>((long)TruncatedCg.RoomVectors * state.Dimension);
    }

    /// <summary>Scales the variables afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _curvature.ForgetNorms();

    /// <summary>Writes a step towards the model's minimum within the trust region.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        _curvature.Update(ref state);

        // With large residuals the steps converge only linearly, however well they are solved.
        double left = double.MinNumber(state.GradientNorm / _lastGradient, 1);
        double forcing = Math.Max(_solves.Forcing(state.GradientNorm), ForcingShare * left * left);
        _lastGradient = state.GradientNorm;
        var model = new TruncatedCg<T, JacobianOperator<T>>(_curvature, _room, forcing);
        _step.Find(ref state, ref model, ScaledPoint.Length<T>(state.Anchor, _curvature.Norms));
    }
}
