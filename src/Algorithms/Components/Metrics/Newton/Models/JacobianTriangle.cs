using System.Numerics.Tensors;

namespace Composable.Authoring;

/// <summary>
/// The Gauss-Newton matrix (2/n)·JᵀJ, plus any penalty's Hessian, as RᵀR for a dense triangle R. It comes from a QR factorisation of the
/// Jacobian, which takes 2nd² operations and no memory that grows with the rows.
/// </summary>
public struct JacobianTriangle<T> : IQuadraticModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The square matrices that it holds.</summary>
    internal const int Matrices = 3;

    /// <summary>A factor that is off by this share slows the last steps no more than the curvature of noisy residuals does.</summary>
    private const double MostStaleness = 0.01;

    /// <summary>The floor of a pivot where the penalty has no curvature: positive, and clear of underflow.</summary>
    private const double LeastFloor = 1e-290;

    private readonly IResiduals<T> _residuals;
    private readonly ISmoothPenalty<T>? _penalty;
    private readonly Buffer<double> _factor, _norms, _spare, _sweepRoom, _penaltyHessian;
    private readonly Buffer<T> _linearizedAt, _vector, _product;
    private double _residualSize = double.NaN;

    /// <summary>Takes room. Call it at <see cref="Stage.Initialize"/>, with the objective's capabilities.</summary>
    /// <exception cref="ArgumentException">There are no residuals.</exception>
    public JacobianTriangle(ref SolverState<T> state, IResiduals<T> residuals, ISmoothPenalty<T>? penalty)
    {
        int size = state.Dimension, penalized = penalty is null ? 0 : size;
        _residuals = residuals;
        _penalty = penalty;
        _factor = state.Reserve<double>((long)size * size);
        _norms = state.Reserve<double>(size);
        _spare = state.Reserve<double>(size);
        _sweepRoom = state.Reserve<double>(JacobianSweep<T>.Room(residuals));
        _linearizedAt = state.Reserve<T>(size);
        _penaltyHessian = state.Reserve<double>((long)penalized * size);
        _vector = state.Reserve<T>(penalized);
        _product = state.Reserve<T>(penalized);
        state.Shared<CurvatureNote>() = new CurvatureNote { Factor = _factor, Room = _spare };
    }

    /// <summary>R, a row after another, with zeros below the diagonal.</summary>
    public readonly ReadOnlySpan<double> Factor => _factor;

    /// <inheritdoc/>
    public readonly ReadOnlySpan<double> Norms => _norms;

    /// <summary>The slope along a column of norm 1 that may be rounding error.</summary>
    internal double SlopeNoise { readonly get; private set; }

    /// <inheritdoc/>
    public bool Update(ref SolverState<T> state)
    {
        if (!double.IsNaN(_residualSize) && IsFresh(ref state))
            return false;

        // A derivative may be infinite where a bound holds its variable, and would spoil the other columns.
        double squares = JacobianSweep<T>.Factor(_residuals, state.Anchor, _sweepRoom, _factor, dropsInfinities: state.Constraints.IsActive);
        state.CountPasses(1);
        state.Anchor.CopyTo(_linearizedAt);
        Vectors.Scale<double>(_factor, Math.Sqrt(2.0 / _residuals.ResidualCount), _factor);
        if (_penalty is not null)
            AddPenalty(state.Anchor);

        double meanSquare = squares / _residuals.ResidualCount;
        Householder.ColumnNorms(_factor, _norms);
        _residualSize = Math.Sqrt(meanSquare);
        SlopeNoise = Math.Sqrt(Precision<T>.Epsilon * (meanSquare + Math.Abs(state.AnchorValue)));
        state.ValueNoise = ScaledPoint.ValueNoise<T>(meanSquare, ScaledPoint.Length<T>(state.Anchor, _norms));
        return true;
    }

    /// <inheritdoc/>
    public readonly double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product)
    {
        double squares = 0;
        _spare.Span.Clear();
        for (int i = 0; i < move.Length; i++)
        {
            var row = _factor.Row(i, move.Length);
            double image = 0;
            for (int j = i; j < move.Length; j++)
                image += row[j] * move[j].ToDouble();

            squares += image * image;
            Vectors.AddScaled<double>(_spare.Span[i..], image, row[i..]);
        }

        TensorPrimitives.ConvertTruncating<double, T>(_spare, product);
        return squares;
    }

    /// <summary>
    /// Whether the anchor has moved too little to change the factor. The gradient is exact in any case, so the last steps of a noisy
    /// fit reach the same point without a factorisation, which saves a large fit 30% of its time. A move must be small beside its
    /// variable, and its effect beside the residuals: the variable may be mostly an offset, and on a plateau every effect is small.
    /// </summary>
    private readonly bool IsFresh(ref SolverState<T> state)
    {
        ReadOnlySpan<T> anchor = state.Anchor, before = _linearizedAt;
        double share = 0;
        for (int j = 0; j < anchor.Length && share <= MostStaleness; j++)
        {
            double move = Math.Abs((anchor[j] - before[j]).ToDouble());
            if (move > 0)
                share = Math.Max(share, move / Math.Min(Math.Abs(before[j].ToDouble()), _residualSize / _norms[j]));
        }

        // A step that was rejected may have been the old factor's fault.
        bool hasAdvanced = double.IsFinite(state.Decrease);
        return share == 0 || (hasAdvanced && share <= MostStaleness && share <= MostStaleness * LeastPivot());
    }

    /// <summary>The least share of a column that those before it do not explain. Its reciprocal estimates the condition number.</summary>
    private readonly double LeastPivot()
    {
        double least = 1;
        for (int j = 0; j < _norms.Length; j++)
            least = Math.Min(least, _norms[j] > 0 ? Math.Abs(_factor[j * (_norms.Length + 1)]) / _norms[j] : 0);

        return least;
    }

    /// <summary>Adds the rows of a Cholesky factor of the penalty's Hessian, less any without positive curvature.</summary>
    private readonly void AddPenalty(ReadOnlySpan<T> point)
    {
        int size = point.Length;
        Span<double> floors = _spare;
        _vector.Span.Clear();
        for (int j = 0; j < size; j++)
        {
            _vector[j] = T.One;
            _penalty!.MultiplyPenaltyHessian(point, _vector, _product);
            _vector[j] = T.Zero;
            var row = _penaltyHessian.Row(j, size);
            TensorPrimitives.ConvertTruncating<T, double>(_product, row);
            floors[j] = LeastFloor + (double.IsFinite(row[j]) ? size * Precision<T>.Epsilon * Math.Abs(row[j]) : 0);
        }

        if (!Cholesky.FactorWithFloors<double>(_penaltyHessian, floors))
            return;

        for (int j = 0; j < size; j++)
        {
            // A pivot that was raised to its floor is that, up to the rounding of its root.
            var row = _penaltyHessian.Row(j, size)[j..];
            if (row[0] * row[0] < 2 * floors[j] || !TensorPrimitives.IsFiniteAll<double>(row))
                row.Clear();
        }

        Householder.AbsorbTriangle(_factor, size, _penaltyHessian, _sweepRoom);
    }
}
