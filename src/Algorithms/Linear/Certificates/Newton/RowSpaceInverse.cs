namespace Composable;

/// <summary>
/// Inverts a <see cref="NewtonSystem{T}"/> with fewer rows than variables. Scaled by its diagonal, the matrix is I + BᵀB, and its inverse
/// times g is the residual of the least-squares problem [Bᵀ; I]·y ≈ [g; 0]. A Householder QR with sorted rows and pivoted columns
/// solves that however much the variables' scales differ (Cox and Higham 1998).
/// </summary>
internal sealed class RowSpaceInverse<T>(NewtonSystem<T> system) : INewtonInverse<T>, IRowCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SumShape _shape = system.Model.Shape;
    private readonly int _size = system.Held.Length;
    private readonly int _equations = system.Model.Shape.Rows * system.Model.Shape.Outputs;
    private readonly GrowingMemory _memory = new();
    private readonly T[] _row = new T[system.Model.Shape.Width];
    private readonly double[] _scales = new double[system.Held.Length];
    private Buffer<double> _columns;
    private Buffer<double> _vector;
    private Buffer<double> _keys;
    private Buffer<int> _order;
    private int _length;

    private int Stride => _size + _equations;

    public void Refresh()
    {
        system.Model.Collect(this, _memory.Ensure(ref _columns, (long)_equations * Stride));
        _memory.Ensure(ref _vector, Stride);
        ScaleAndSort();
        Span<double> norms = _keys.Span[.._equations];
        for (int k = 0; k < _equations; k++)
            norms[k] = Vectors.Dot<double>(Column(k), Column(k));
        for (int k = 0; k < _equations; k++)
        {
            Pivot(k, norms);
            MakeReflector(Column(k)[k..]);
            for (int later = k + 1; later < _equations; later++)
            {
                Reflect(k, Column(later));
                norms[later] = Vectors.Dot<double>(Column(later)[(k + 1)..], Column(later)[(k + 1)..]);
            }
        }
    }

    public void Apply(Span<T> vector)
    {
        var sorted = _vector.Span[.._length];
        for (int i = 0; i < _length; i++)
            sorted[i] = _order[i] < _size ? vector[_order[i]].ToDouble() * _scales[_order[i]] : 0;
        for (int k = 0; k < _equations; k++)
            Reflect(k, sorted);
        sorted[.._equations].Clear();
        for (int k = _equations - 1; k >= 0; k--)
            Reflect(k, sorted);
        vector.Clear();
        for (int i = 0; i < _length; i++)
        {
            if (_order[i] < _size)
                vector[_order[i]] = (sorted[i] * _scales[_order[i]]).To<T>();
        }
    }

    /// <summary>
    /// Writes each row times a root of its Hessian in the outputs. For several outputs that root is
    /// diag(c)^(−½) times the Hessian.
    /// </summary>
    void IRowCollector<T>.Add(RowTerms<T> terms, int firstRow, Span<double> sums)
    {
        for (int row = 0; row < terms.Matrix.Rows; row++)
        {
            var tile = system.Model.Linearize(terms, new RowSet(row, 1), out _);
            terms.CopyRow(row, _row);
            for (int k = 0; k < tile.Outputs; k++)
            {
                double root = Math.Sqrt(tile.Line(tile.Curvatures, k)[0].ToDouble());
                var column = sums.Slice((((firstRow + row) * tile.Outputs) + k) * Stride, _size);
                for (int l = 0; root > 0 && l < tile.Outputs; l++)
                {
                    double factor = tile.Hessian(0, k, l) / root;
                    for (int j = 0; j < _row.Length; j++)
                        column[(l * _shape.Width) + j] = factor * _row[j].ToDouble();
                }
            }
        }
    }

    /// <summary>Turns each column into one of [Bᵀ; I], with the largest rows first and without those of held variables.</summary>
    private void ScaleAndSort()
    {
        var keys = _memory.Ensure(ref _keys, Stride);
        var order = _memory.Ensure(ref _order, Stride);
        var squares = _vector.Span[.._size];
        squares.Clear();
        for (int k = 0; k < _equations; k++)
        {
            var column = _columns.Row(k, Stride);
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(column[.._size], column[.._size], squares, squares);
            column[_size + k] = 1;
        }

        int pinned = PinnedIntercept();
        _length = 0;
        for (int j = 0; j < Stride; j++)
        {
            double diagonal = j < _size ? Math.Max(system.Diagonal[j], (LeastDiagonal(j) + system.Damping) * squares[j]) : 1;
            if (j < _size && (system.Held[j] || j == pinned || !double.IsNormal(diagonal)))
                continue;
            if (j < _size)
                _scales[j] = 1 / Math.Sqrt(diagonal);
            keys[_length] = j < _size ? -squares[j] / diagonal : -1;
            order[_length] = j;
            _length++;
        }

        keys[.._length].Sort(order[.._length]);
        for (int k = 0; k < _equations; k++)
        {
            var column = _columns.Row(k, Stride);
            for (int i = 0; i < _length; i++)
                _vector[i] = order[i] < _size ? column[order[i]] * _scales[order[i]] : column[order[i]];
            _vector.Span[.._length].CopyTo(column);
        }
    }

    /// <summary>
    /// The least diagonal that a variable is given, beside its curvature from the rows. Weights without a penalty can depend on each other,
    /// and a step along such a direction is rounding error divided by this. For the others it only has to be above 0.
    /// </summary>
    private double LeastDiagonal(int variable)
    {
        double epsilon = Precision<T>.Epsilon;
        return epsilon * (system.Diagonal[variable] > 0 || _shape.IsIntercept(variable) ? epsilon : Math.Sqrt(Math.Sqrt(epsilon)));
    }

    /// <summary>
    /// If a softmax's intercepts are all free, moving them together has no effect, and one of them
    /// may as well stay. Otherwise −1.
    /// </summary>
    private int PinnedIntercept()
    {
        bool areFree = _shape is { HasIntercept: true, Outputs: > 1 };
        for (int j = _shape.Columns; areFree && j < _size; j += _shape.Width)
            areFree = !system.Held[j] && system.Diagonal[j] == 0;
        return areFree ? _size - 1 : -1;
    }

    /// <summary>Brings forward the column with the most left of it. Only Q is used, so the columns' order need not be kept.</summary>
    private void Pivot(int next, Span<double> norms)
    {
        int best = next;
        for (int k = next + 1; k < _equations; k++)
            best = norms[k] > norms[best] ? k : best;
        if (best == next)
            return;
        Column(next).CopyTo(_vector);
        Column(best).CopyTo(Column(next));
        _vector.Span[.._length].CopyTo(Column(best));
    }

    /// <summary>Replaces a vector by the v for which I − vvᵀ turns it onto the first axis.</summary>
    private static void MakeReflector(Span<double> vector)
    {
        double norm = Vectors.Norm<double>(vector);
        vector[0] += Math.CopySign(norm, vector[0]);
        Vectors.Scale<double>(vector, norm > 0 ? 1 / (Math.Sqrt(norm) * Math.Sqrt(Math.Abs(vector[0]))) : 0, vector);
    }

    private void Reflect(int index, Span<double> vector)
    {
        var reflector = Column(index)[index..];
        Vectors.AddScaled<double>(vector[index..], -Vectors.Dot<double>(reflector, vector[index..]), reflector);
    }

    private Span<double> Column(int index) => _columns.Row(index, Stride)[.._length];
}
