using System.Numerics.Tensors;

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
    /// <summary>A factor that is off by this share slows the last steps no more than the curvature of noisy residuals does.</summary>
    private const double MostStaleness = 0.01;

    /// <summary>The floor of a pivot where the penalty has no curvature: positive, and clear of underflow.</summary>
    private const double LeastFloor = 1e-290;

    private IResiduals<T>? _residuals;
    private ISmoothPenalty<T>? _penalty;
    private FactoredModel<T> _model;
    private ModelStep<T> _step;
    private Buffer<double> _sweepRoom, _penaltyHessian, _floors;
    private Buffer<T> _linearizedAt, _vector, _product;
    private bool _isLinearized;
    private double _residualSize;

    /// <summary>Takes room for the factors, or refuses a problem whose factors do not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IResiduals<T>
    {
        int size = state.Dimension;
        if (!state.CanAllocate<double>((long)size * size, FactoredModel<T>.Matrices + 2))
        {
            throw new InsufficientMemoryException(
                $"[GaussNewton] needs more memory than there is for {size} variables. Use [GaussNewtonCg], which holds no matrix.");
        }

        state.TryGetCapability(ref objective, out _residuals);
        bool hasPenalty = state.TryGetCapability(ref objective, out _penalty);
        _model = new FactoredModel<T>(ref state);
        _step = new ModelStep<T>(ref state);
        _sweepRoom = state.Reserve<double>(JacobianSweep<T>.Room(_residuals!));
        _penaltyHessian = state.Reserve<double>(hasPenalty ? (long)size * size : 0);
        _floors = state.Reserve<double>(hasPenalty ? size : 0);
        _linearizedAt = state.Reserve<T>(size);
        _vector = state.Reserve<T>(size);
        _product = state.Reserve<T>(size);
        state.Shared<CurvatureGuess>() = new CurvatureGuess { Factor = _model.Factor, Room = state.Reserve<double>(size) };
    }

    /// <summary>Scales the variables afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart()
    {
        _model.ForgetScales();
        _isLinearized = false;
    }

    /// <summary>Writes the step to the model's minimum within the trust region.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        Linearize(ref state);
        _step.Find(ref state, ref _model, ScaledPoint.Length<T>(state.Anchor, _model.Scales));
    }

    /// <inheritdoc/>
    public GaussNewtonStep Describe(ref SolverState<T> state)
    {
        Linearize(ref state);
        var (gain, _, isComplete) = _step.Solve(ref state, ref _model, double.PositiveInfinity, _vector);
        double largest = 0;
        for (int j = 0; j < state.Dimension; j++)
            largest = _vector[j] == T.Zero ? largest : Math.Max(largest, Math.Abs(_vector[j].ToDouble() / state.Anchor[j].ToDouble()));

        double share = ScaledPoint.Length<T>(_vector, _model.Norms) / ScaledPoint.Length<T>(state.Anchor, _model.Norms);
        return new GaussNewtonStep(isComplete ? gain : double.PositiveInfinity, largest, share, _model.IsFullRank);
    }

    /// <summary>
    /// Whether the anchor has moved too little to change the factor. The gradient is exact in any case, so the last steps of a noisy
    /// fit reach the same point without a factorisation. A move is held against its variable and against the residuals' size, since
    /// the first may be mostly an offset, and the second says nothing on a plateau.
    /// </summary>
    private readonly bool IsFactorFresh(ref SolverState<T> state)
    {
        ReadOnlySpan<T> anchor = state.Anchor, before = _linearizedAt;
        ReadOnlySpan<double> norms = _model.Norms;
        double share = 0;
        for (int j = 0; j < anchor.Length && share <= MostStaleness; j++)
        {
            double move = Math.Abs((anchor[j] - before[j]).ToDouble());
            if (move > 0)
                share = Math.Max(share, move / Math.Min(Math.Abs(before[j].ToDouble()), _residualSize / norms[j]));
        }

        // A step that was rejected may have been the old factor's fault.
        bool hasAdvanced = double.IsFinite(state.Decrease);
        return share == 0 || (share <= MostStaleness && hasAdvanced && share <= MostStaleness * _model.LeastPivot());
    }

    /// <summary>Factors the model's matrix (2/n)·JᵀJ, unless the last factor still serves.</summary>
    private void Linearize(ref SolverState<T> state)
    {
        if (_isLinearized && IsFactorFresh(ref state))
            return;

        _isLinearized = true;
        state.Anchor.CopyTo(_linearizedAt);

        // A derivative may be infinite where a bound holds its variable, and would spoil the other columns.
        double squares = JacobianSweep<T>.Factor(_residuals!, state.Anchor, _sweepRoom, _model.Factor, state.Constraints.IsActive);
        state.CountPasses(1);
        double meanSquare = squares / _residuals!.ResidualCount;
        _residualSize = Math.Sqrt(meanSquare);
        Vectors.Scale<double>(_model.Factor, Math.Sqrt(2.0 / _residuals.ResidualCount), _model.Factor);
        if (_penalty is not null)
            AddPenalty(state.Anchor);

        _model.Update(slopeNoise: Math.Sqrt(Precision<T>.Epsilon * (meanSquare + Math.Abs(state.AnchorValue))));
        state.ValueNoise = ScaledPoint.ValueNoise<T>(meanSquare, ScaledPoint.Length<T>(state.Anchor, _model.Norms));
    }

    /// <summary>Adds the rows of a Cholesky factor of the penalty's Hessian, less any without positive curvature.</summary>
    private readonly void AddPenalty(ReadOnlySpan<T> point)
    {
        int size = point.Length;
        _vector.Span.Clear();
        for (int j = 0; j < size; j++)
        {
            _vector[j] = T.One;
            _penalty!.MultiplyPenaltyHessian(point, _vector, _product);
            _vector[j] = T.Zero;
            var row = _penaltyHessian.Row(j, size);
            TensorPrimitives.ConvertTruncating<T, double>(_product, row);
            _floors[j] = LeastFloor + (double.IsFinite(row[j]) ? size * Precision<T>.Epsilon * Math.Abs(row[j]) : 0);
        }

        if (!Cholesky.FactorWithFloors<double>(_penaltyHessian, _floors))
            return;

        for (int j = 0; j < size; j++)
        {
            // A pivot that was raised to its floor is that, up to the rounding of its root.
            var row = _penaltyHessian.Row(j, size)[j..];
            if (row[0] * row[0] < 2 * _floors[j] || !TensorPrimitives.IsFiniteAll<double>(row))
                row.Clear();
        }

        Householder.AbsorbTriangle(_model.Factor, size, _penaltyHessian, _model.Room);
    }
}
