namespace Composable.Authoring;

/// <summary>
/// The Gauss-Newton matrix (2/n)·JᵀJ, plus any penalty's Hessian, known only by its products. Its diagonal is estimated from random ones.
/// </summary>
public struct JacobianOperator<T> : IQuadraticModel<T>, ICurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The estimate is the mean of about this many probes, which puts most scales within a fifth of the truth.</summary>
    private const int Probes = 16;

    /// <summary>The probes of each later step, by which the estimate follows the Jacobian.</summary>
    private const int ProbesPerStep = 4;

    /// <summary>The variance of a uniform number in (−½, ½).</summary>
    private const double UniformVariance = 1.0 / 12;

    private readonly IJacobianProducts<T> _jacobian;
    private readonly ISmoothPenalty<T>? _penalty;
    private readonly Buffer<double> _rows, _diagonal, _norms;
    private readonly Buffer<T> _product, _signs;
    private int _probes;

    /// <summary>Takes room. Call it at <see cref="Stage.Initialize"/>, with the objective's capabilities.</summary>
    /// <exception cref="ArgumentException">There are no residuals.</exception>
    public JacobianOperator(ref SolverState<T> state, IJacobianProducts<T> jacobian, ISmoothPenalty<T>? penalty)
    {
        if (jacobian.ResidualCount < 1)
            throw new ArgumentException($"A fit needs at least one residual, but there are {jacobian.ResidualCount}.", nameof(jacobian));

        _jacobian = jacobian;
        _penalty = penalty;
        _rows = state.Reserve<double>(jacobian.ResidualCount);
        _diagonal = state.Allocate<double>(state.Dimension);
        _norms = state.Allocate<double>(state.Dimension);
        _product = state.Reserve<T>(state.Dimension);
        _signs = state.Reserve<T>(penalty is null ? 0 : state.Dimension);
    }

    /// <inheritdoc/>
    public readonly ReadOnlySpan<double> Norms => _norms;

    internal void ForgetNorms() => _probes = 0;

    /// <inheritdoc/>
    public bool Update(ref SolverState<T> state)
    {
        for (int count = _probes == 0 ? Probes : ProbesPerStep; count > 0; count--)
        {
            _probes = Math.Min(_probes + 1, Probes);
            Vectors.Scale<double>(_diagonal, 1 - (1.0 / _probes), _diagonal);
            ProbeColumns(ref state, weight: 1.0 / _probes);
            if (_penalty is not null)
                ProbePenalty(ref state, weight: 1.0 / _probes);
        }

        for (int j = 0; j < _norms.Length; j++)
            _norms[j] = Math.Sqrt(_diagonal[j]);

        state.ValueNoise = ScaledPoint.ValueNoise<T>(state.AnchorValue, ScaledPoint.Length<T>(state.Anchor, _norms));
        return true;
    }

    /// <inheritdoc/>
    public readonly double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product)
    {
        _jacobian.MultiplyJacobian(state.Anchor, move, _rows);
        Vectors.Scale<double>(_rows, 2.0 / _rows.Length, _rows);
        _jacobian.MultiplyJacobianTransposed(state.Anchor, _rows, product);
        state.CountPasses(2);
        if (_penalty is not null)
        {
            _penalty.MultiplyPenaltyHessian(state.Anchor, move, _product);
            Vectors.AddScaled<T>(product, 1, _product);
        }

        return Vectors.Dot<T>(move, product);
    }

    /// <summary>A column of zeros has no scale, and any will do.</summary>
    readonly void ICurvature<T>.Precondition(scoped Span<T> vector)
    {
        for (int j = 0; j < vector.Length; j++)
            vector[j] = _diagonal[j] > 0 ? (vector[j].ToDouble() / _diagonal[j]).To<T>() : vector[j];
    }

    /// <summary>For random z of mean 0 and variance 1, the square of (Jᵀz)ⱼ has that of the column's norm as its mean.</summary>
    private readonly void ProbeColumns(ref SolverState<T> state, double weight)
    {
        double spread = Math.Sqrt(2.0 / _rows.Length / UniformVariance);
        foreach (ref double factor in _rows.Span)
            factor = spread * (state.Random.NextDouble() - 0.5);

        _jacobian.MultiplyJacobianTransposed(state.Anchor, _rows, _product);
        state.CountPasses(1);
        for (int j = 0; j < _diagonal.Length; j++)
            Add(j, weight * _product[j].ToDouble() * _product[j].ToDouble());
    }

    /// <summary>For random signs z, |Hz| is the diagonal of a diagonal H, and about the norms of the rows of any other.</summary>
    private readonly void ProbePenalty(ref SolverState<T> state, double weight)
    {
        foreach (ref T sign in _signs.Span)
            sign = state.Random.Next(2) == 0 ? T.One : T.NegativeOne;

        _penalty!.MultiplyPenaltyHessian(state.Anchor, _signs, _product);
        for (int j = 0; j < _diagonal.Length; j++)
            Add(j, weight * Math.Abs(_product[j].ToDouble()));
    }

    /// <summary>A derivative may be infinite where a bound holds its variable.</summary>
    private readonly void Add(int variable, double term) => _diagonal[variable] += double.IsFinite(term) ? term : 0;
}
