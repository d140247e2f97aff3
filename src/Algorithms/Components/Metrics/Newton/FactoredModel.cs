namespace Composable;

/// <summary>
/// A quadratic model whose matrix is RᵀR, with steps measured in scaled variables. The step within a radius is that of Levenberg
/// and Marquardt, as Moré (1978) finds it. It is solved with orthogonal factors, and RᵀR is never formed.
/// </summary>
internal partial struct FactoredModel<T> : IQuadraticModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The square matrices that it holds.</summary>
    public const int Matrices = 4;

    /// <summary>A step may miss the radius by this share, which takes two or three trials of the damping.</summary>
    private const double RadiusSlack = 0.1;

    private readonly int _size;
    private readonly Buffer<double> _factor, _pivoted, _damped, _room;
    private readonly Buffer<double> _norms, _scales, _slope, _undamped, _step, _spare;
    private readonly Buffer<int> _order;
    private readonly Buffer<bool> _pivotedFor;
    private bool _isPivoted;
    private bool _isSolved;
    private int _free;
    private int _rank;
    private double _slopeNoise;
    private double _undampedGain;
    private double _undampedLength;

    public FactoredModel(ref SolverState<T> state)
    {
        _size = state.Dimension;
        long square = (long)_size * _size;
        _factor = state.Reserve<double>(square);
        _pivoted = state.Reserve<double>(square);
        _damped = state.Reserve<double>(square);
        _room = state.Reserve<double>(square);
        _norms = state.Reserve<double>(_size);
        _scales = state.Allocate<double>(_size);
        _slope = state.Reserve<double>(_size);
        _undamped = state.Reserve<double>(_size);
        _step = state.Reserve<double>(_size);
        _spare = state.Reserve<double>(_size);
        _order = state.Reserve<int>(_size);
        _pivotedFor = state.Reserve<bool>(_size);
    }

    public readonly bool IsExact => true;

    /// <summary>Whether the columns that were free in the last solve are independent.</summary>
    public readonly bool IsFullRank => _rank == _free;

    /// <summary>The upper triangle R, a row after another. Call <see cref="Update"/> after writing it.</summary>
    public readonly Buffer<double> Factor => _factor;

    /// <summary>The norms of R's columns.</summary>
    public readonly ReadOnlySpan<double> Norms => _norms;

    /// <summary>The largest norm that each column has had. A variable whose effect fades thus cannot run away.</summary>
    public readonly ReadOnlySpan<double> Scales => _scales;

    /// <summary>Room for a square matrix, which no call keeps.</summary>
    public readonly Span<double> Room => _room;

    /// <summary>Takes note of a new R.</summary>
    /// <param name="slopeNoise">The slope along a column of norm 1 that may be rounding error.</param>
    public void Update(double slopeNoise)
    {
        Householder.ColumnNorms(_factor, _norms);
        for (int j = 0; j < _size; j++)
            _scales[j] = double.MaxNumber(_scales[j], _norms[j]);

        _slopeNoise = slopeNoise;
        _isPivoted = false;
    }

    /// <summary>Forgets the columns' earlier norms.</summary>
    public readonly void ForgetScales() => _scales.Span.Clear();

    /// <summary>The least share of a column that those before it do not explain. Its reciprocal estimates the condition number.</summary>
    public readonly double LeastPivot()
    {
        double least = 1;
        for (int j = 0; j < _size; j++)
            least = Math.Min(least, _norms[j] > 0 ? Math.Abs(_factor[j * (_size + 1)]) / _norms[j] : 0);

        return least;
    }

    public (double Gain, double Length) Minimize(
        ref SolverState<T> state, scoped ReadOnlySpan<T> slope, scoped ReadOnlySpan<bool> isHeld, double radius, scoped Span<T> step)
    {
        // The stopping test, the step and its retries all start from the same undamped solution.
        Pivot(isHeld);
        TakeSlope(slope);
        if (!_isSolved)
            SolveUndamped();

        if (_undampedLength <= (1 + RadiusSlack) * radius && double.IsFinite(_undampedLength))
        {
            Unscale(_undamped.Span[.._rank], step);
            return (_undampedGain, _undampedLength);
        }

        // Variables that depend on the others stay where they are, unless the model falls without end along them.
        var scaled = _step.Span[..(double.IsFinite(_undampedGain) ? _rank : _free)];
        var damped = SolveDamped(scaled, radius);
        Unscale(scaled, step);
        return damped;
    }

    public readonly double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> step, scoped Span<T> product)
    {
        double squares = 0;
        _spare.Span.Clear();
        for (int i = 0; i < _size; i++)
        {
            var row = _factor.Row(i, _size);
            double image = 0;
            for (int j = i; j < _size; j++)
                image += row[j] * step[j].ToDouble();

            squares += image * image;
            Vectors.AddScaled<double>(_spare.Span[i..], image, row[i..]);
        }

        for (int j = 0; j < _size; j++)
            product[j] = _spare[j].To<T>();

        return squares;
    }

    /// <summary>A column that has always been 0 has no scale, and any will do.</summary>
    private readonly double Scale(int variable) => _scales[variable] > 0 ? _scales[variable] : 1;

    /// <summary>Factors the free columns in the scaled variables, with pivoting unless R itself will do.</summary>
    private void Pivot(ReadOnlySpan<bool> isHeld)
    {
        if (_isPivoted && isHeld.SequenceEqual(_pivotedFor))
            return;

        _isPivoted = true;
        _isSolved = false;
        isHeld.CopyTo(_pivotedFor);
        _free = 0;
        for (int j = 0; j < _size; j++)
        {
            _order[_free] = j;
            _free += isHeld[j] ? 0 : 1;
        }

        if (_free == _size && PivotedQr.IsPlainlyFullRank(_factor, _norms))
        {
            _rank = _size;
            ScaleUnpivoted();
            return;
        }

        _rank = PivotedQr.Factor(_factor, _norms, _order.Span[.._free], _pivoted, _room);
        for (int k = 0; k < _free; k++)
        {
            double share = _norms[_order[k]] / Scale(_order[k]);
            for (int i = 0; i <= k; i++)
                _pivoted[(i * _free) + k] *= share;
        }
    }

    private readonly void ScaleUnpivoted()
    {
        Span<double> factor = _factor, pivoted = _pivoted;
        for (int j = 0; j < _size; j++)
        {
            double share = 1 / Scale(j);
            for (int at = j; at < factor.Length; at += _size)
                pivoted[at] = share * factor[at];
        }
    }

    /// <summary>Scales and orders the slope, and drops the undamped solution if that was for another.</summary>
    private void TakeSlope(ReadOnlySpan<T> slope)
    {
        Span<double> scaled = _slope;
        ReadOnlySpan<int> order = _order.Span[.._free];
        for (int k = 0; k < order.Length; k++)
        {
            double value = slope[order[k]].ToDouble() / Scale(order[k]);
            _isSolved &= value == scaled[k];
            scaled[k] = value;
        }
    }

    /// <summary>Solves for the independent variables. If the model has no minimum, the gain is infinite and the length NaN.</summary>
    private void SolveUndamped()
    {
        // Forward substitution leaves, for each dependent variable, the slope that the others do not explain.
        var step = _undamped.Span[.._free];
        Vectors.Scale<double>(_slope.Span[.._free], -1, step);
        for (int i = 0; i < _rank; i++)
        {
            var row = _pivoted.Row(i, _free);
            step[i] /= row[i];
            Vectors.AddScaled<double>(step[(i + 1)..], -step[i], row[(i + 1)..]);
        }

        double gain = 0.5 * Vectors.Dot<double>(step[.._rank], step[.._rank]);
        for (int k = _rank; k < _free; k++)
            gain = Math.Abs(step[k]) <= _slopeNoise * _norms[_order[k]] / Scale(_order[k]) ? gain : double.PositiveInfinity;

        if (!IsFullRank)
            CopyPivoted(_rank);

        Cholesky.SolveUpper<double>(IsFullRank ? _pivoted : _damped, step[.._rank]);
        _undampedGain = gain;
        _undampedLength = double.IsFinite(gain) ? Vectors.Norm<double>(step[.._rank]) : double.NaN;
        _isSolved = true;
    }

    private readonly void CopyPivoted(int size)
    {
        for (int i = 0; i < size; i++)
            _pivoted.Row(i, _free)[..size].CopyTo(_damped.Row(i, size));
    }

    private readonly void Unscale(ReadOnlySpan<double> scaled, Span<T> step)
    {
        step.Clear();
        for (int k = 0; k < scaled.Length; k++)
            step[_order[k]] = (scaled[k] / Scale(_order[k])).To<T>();
    }
}
