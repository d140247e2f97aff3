namespace Composable;

/// <summary>
/// The rows SᵀA of a sketched system. When the sketch picks rows of a stored matrix they are read in place, at the cost of their
/// non-zeros. Otherwise they are found by products and held dense.
/// </summary>
internal readonly struct SketchedRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ILinearOperator<T> _matrix;
    private readonly IStoredRows<T>? _stored;
    private readonly Buffer<T> _rows;
    private readonly Buffer<T> _numbers;
    private readonly SketchPair<T> _sketch;

    public SketchedRows(ref SolverState<T> state, ILinearOperator<T> matrix, bool picksRows)
    {
        _matrix = matrix;
        _stored = picksRows ? matrix as IStoredRows<T> : null;
        state.Sketch.NeedsDirections = _stored is null;
        _sketch = state.Sketch;
        _rows = state.Allocate<T>((long)matrix.Columns * (_stored is null ? _sketch.Capacity : 1));
        _numbers = state.Reserve<T>(_sketch.Capacity);
    }

    /// <summary>Writes the upper triangle of SᵀAS for the energy norm, or of SᵀAAᵀS for the Euclidean one.</summary>
    public void Gram(int count, bool isEnergy, Span<double> gram)
    {
        var picked = _sketch.Coordinates;
        for (int i = 0; i < count; i++)
        {
            if (_stored is null)
            {
                _matrix.MultiplyTransposed(_sketch.Direction(i), Row(i));
                for (int j = 0; j <= i; j++)
                    gram[(j * count) + i] = Vectors.Dot<T>(Row(i), isEnergy ? _sketch.Direction(j) : Row(j));

                continue;
            }

            // The row is added to a vector of zeros and subtracted afterwards, which costs only its non-zeros.
            _stored.AddRows([picked[i]], [T.One], _rows);
            if (!isEnergy)
                _stored.MultiplyRows(picked[..(i + 1)], _rows, _numbers);

            for (int j = 0; j <= i; j++)
                gram[(j * count) + i] = (isEnergy ? _rows[picked[j]] : _numbers[j]).ToDouble();

            _stored.AddRows([picked[i]], [-T.One], _rows);
        }
    }

    /// <summary>Writes Sᵀ(b − Ax).</summary>
    public void Residual(ReadOnlySpan<T> x, ReadOnlySpan<T> b, Span<double> residual)
    {
        _stored?.MultiplyRows(_sketch.Coordinates[..residual.Length], x, _numbers);
        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] = _stored is null
                ? Vectors.Dot(_sketch.Direction(i), b) - Vectors.Dot(Row(i), x)
                : (b[_sketch.Coordinates[i]] - _numbers[i]).ToDouble();
        }
    }

    /// <summary>x += factor·S·weights for the energy norm, or factor·AᵀS·weights for the Euclidean one.</summary>
    public void Add(Span<T> x, double factor, ReadOnlySpan<double> weights, bool isEnergy)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            _numbers[i] = (factor * weights[i]).To<T>();
            if (_stored is null)
                Vectors.AddScaled<T>(x, factor * weights[i], isEnergy ? _sketch.Direction(i) : Row(i));
            else if (isEnergy)
                x[_sketch.Coordinates[i]] += _numbers[i];
        }

        if (!isEnergy)
            _stored?.AddRows(_sketch.Coordinates[..weights.Length], _numbers, x);
    }

    private Span<T> Row(int index) => _rows.Row(index, _matrix.Columns);
}
