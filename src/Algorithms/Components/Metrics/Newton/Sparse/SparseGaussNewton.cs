namespace Composable;

/// <summary>
/// Gauss-Newton for many variables of which each residual has a few. The Jacobian is stored, and a step takes one solve of the damped
/// normal equations: by a sparse Cholesky factor, or by conjugate gradients where those are predicted to cost less or the factor would
/// not fit in memory. Needs an <see cref="ISparseResiduals{T}"/>.
/// </summary>
[Component(Slot.Metric, typeof(SparseGaussNewton<>), "Gauss-Newton on a sparse Jacobian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SparseGaussNewtonAttribute : Attribute
{
    /// <summary>The first step's damping, as a share of the normal equations' diagonal. By default it is chosen by the first Jacobian.</summary>
    [Setting(0.0, AtLeast = 0, Option = "FirstDamping")]
    public double FirstDamping { get; set; }

    /// <summary>
    /// A run whose first Jacobian has more than this share of its entries, or does not fit in memory, ends at once with the cause
    /// <see cref="StopCause.TooDense"/>. The default is 1.
    /// </summary>
    [Setting(1.0, Above = 0, AtMost = 1, Option = "MaxDensity")]
    public double MaxDensity { get; set; }

    /// <summary>How the steps are solved. By default that is chosen by the predicted cost.</summary>
    [Setting(SparseSolving.Automatic, Option = "Solving")]
    public SparseSolving Solving { get; set; }
}

/// <summary>The component behind <see cref="SparseGaussNewtonAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct SparseGaussNewton<T>(double firstDamping, double maxDensity, SparseSolving solving)
    : IModelMetric, IConstrainedMetric, ILinearizedMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Where the variables of one block nearly depend on each other, as those of a far point do, an undamped step can fling that block into
    /// another valley, and the total value hides it. Other weak directions bend many rows together, and damping only slows them.
    /// </summary>
    private const double LeastSoundPivot = 0.01, Cautious = 1e-4, Bold = 1e-12;

    private LevenbergMarquardt<T, SparseQuadratic<T>, SparseSolver<T>> _method;

    /// <summary>Takes room, and linearises the start.</summary>
    /// <exception cref="ArgumentException">There are no residuals, or the objective's matrices have the wrong shape.</exception>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : ISparseResiduals<T>
    {
        if (objective.ResidualCount < 1)
            throw new ArgumentException($"A fit needs at least one residual, but there are {objective.ResidualCount}.", nameof(objective));

        state.TryGetCapability(ref objective, out ISparseResiduals<T>? residuals);
        var model = new Linearization(ref state, residuals!);
        if (!model.TryMoveTo(ref state, state.Point, maxDensity))
        {
            string message = "The Jacobian or the penalty's Hessian has too many entries to be stored. Use [GaussNewtonCg], which holds no matrix.";
            state.Stop(SolverStatus.InvalidStart, StopCause.TooDense, message);
            return;
        }

        double damping = firstDamping > 0 ? firstDamping : model.Jacobian!.LeastBlockPivot() >= LeastSoundPivot ? Bold : Cautious;
        _method = new(ref state, model, new SparseSolver<T>(ref state, solving), damping);
    }

    /// <summary>Scales the variables afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _method.Restart();

    /// <summary>Writes the damped step.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state) => _method.Direction(ref state);

    /// <inheritdoc/>
    public GaussNewtonStep Describe(ref SolverState<T> state) => state.Status == SolverStatus.InvalidStart
        ? new GaussNewtonStep(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, IsDetermined: true)
        : _method.Describe(ref state);

    private sealed class Linearization(ref SolverState<T> state, ISparseResiduals<T> objective)
        : SparseQuadratic<T>(ref state, 2.0 / objective.ResidualCount)
    {
        private readonly Buffer<double> _residuals = state.Reserve<double>(objective.ResidualCount);
        private readonly Buffer<T> _point = state.Reserve<T>(state.Dimension);
        private readonly int _mostEntries = MostEntries(ref state);

        public override bool Update(ref SolverState<T> state) =>
            state.Anchor.SequenceEqual(_point) || TryMoveTo(ref state, state.Anchor, density: 1) ? true : throw TooDense("Jacobian", "GaussNewtonCg");

        public bool TryMoveTo(ref SolverState<T> state, scoped ReadOnlySpan<T> point, double density)
        {
            point.CopyTo(_point);
            double perRow = density * point.Length;
            int most = (int)Math.Min(_mostEntries, perRow * _residuals.Length);
            if (objective.LinearizeSparsely(point, _residuals, Jacobian?.Matrix ?? state.Options.SparsePattern, most) is not { } jacobian)
                return false;

            state.CountPasses(1);
            SparseRows? penalty = null;
            if (objective is ISmoothPenalty<T>)
            {
                penalty = objective.SparsePenaltyHessian(point, Symmetric, (int)Math.Min(_mostEntries, perRow * point.Length));
                if (penalty is null)
                    return false;

                Vectors.Scale<double>(penalty.Values, 1 / Factor, penalty.Values);
            }

            double meanSquare = Vectors.Dot<double>(_residuals, _residuals) / _residuals.Length;
            Take(ref state, jacobian, penalty, _residuals);
            state.ValueNoise = ScaledPoint.ValueNoise<T>(meanSquare, ScaledPoint.Length(point, Norms));
            return true;
        }
    }
}
