namespace Composable;

/// <summary>
/// For least squares: the direction minimises the squares of the linearised residuals, with each variable scaled by its column of
/// the Jacobian. With <see cref="TrustRegionAttribute"/> it is the method of Levenberg and Marquardt (Moré 1978). A step costs a
/// QR factorisation, 2nd² operations, and the memory does not grow with the rows. Needs an <see cref="IResiduals{T}"/>.
/// </summary>
[Component(Slot.Metric, typeof(GaussNewton<>), "Gauss-Newton by a QR factorisation")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GaussNewtonAttribute : Attribute;

/// <summary>The component behind <see cref="GaussNewtonAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct GaussNewton<T> : IModelMetric, IConstrainedMetric, ILinearizedMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LevenbergMarquardt<T, JacobianTriangle<T>, QrSolver<T>> _method;

    /// <summary>Takes room for the factors, or refuses a problem whose factors do not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IResiduals<T>
    {
        int size = state.Dimension;
        if (!state.CanAllocate<double>((long)size * size, JacobianTriangle<T>.Matrices + QrSolver<T>.Matrices))
        {
            throw new InsufficientMemoryException(
                $"[GaussNewton] needs more memory than there is for {size} variables. Use [GaussNewtonCg], which holds no matrix.");
        }

        state.TryGetCapability(ref objective, out IResiduals<T>? residuals);
        state.TryGetCapability(ref objective, out ISmoothPenalty<T>? penalty);
        _method = new(ref state, new JacobianTriangle<T>(ref state, residuals!, penalty), new QrSolver<T>(ref state), firstDamping: 0);
    }

    /// <summary>Scales the variables afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _method.Restart();

    /// <summary>Writes the step to the model's minimum within the trust region.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state) => _method.Direction(ref state);

    /// <inheritdoc/>
    public GaussNewtonStep Describe(ref SolverState<T> state) => _method.Describe(ref state);
}
