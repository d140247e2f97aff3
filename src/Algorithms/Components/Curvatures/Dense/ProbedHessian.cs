using System.Numerics.Tensors;

namespace Composable;

/// <summary>A dense, convex model of the Hessian, from its products with the axes on some of the rows.</summary>
internal struct ProbedHessian<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The axes that are multiplied in one visit to the rows.</summary>
    private const int Block = 32;

    /// <summary>More rows than these do not save a step.</summary>
    private const int MostRows = 1 << 16;

    /// <summary>A sketch may cost as much as one gradient of the sample, or as this share of those taken since the last sketch.</summary>
    private const double BudgetShare = 0.5;

    private readonly CurvatureProbe<T> _probe;
    private readonly Convexifier _convexifier;
    private readonly SpreadRows<T> _rows;
    private readonly Buffer<T> _directions;
    private readonly Buffer<T> _products;
    private readonly int _wantedRows;
    private readonly int _size;
    private long _lastEpoch;
    private double _lastCost;

    /// <param name="state">The run.</param>
    /// <param name="probe">The objective.</param>
    /// <param name="wantedRows">The rows of a sketch, or 0 to balance their cost against that of the gradients.</param>
    public ProbedHessian(ref SolverState<T> state, CurvatureProbe<T> probe, int wantedRows)
    {
        _probe = probe;
        _size = state.Dimension;
        _wantedRows = wantedRows;
        _convexifier = Convexifier.Create(ref state, _size);
        int most = wantedRows > 0 ? wantedRows : Math.Max(MostRows, probe.Cost.FewestRows);
        _rows = new SpreadRows<T>(ref state, Math.Min(probe.Rows, most));
        _directions = state.Reserve<T>((long)Math.Min(Block, _size) * _size);
        _products = state.Reserve<T>(_directions.Length);
    }

    /// <summary>Whether the steps since the last sketch have cost enough to justify another.</summary>
    public readonly bool IsPaidFor(ref SolverState<T> state) => state.Epochs - _lastEpoch >= BudgetShare * _lastCost;

    /// <summary>Writes both triangles of the model at the state's point.</summary>
    public void Sketch(ref SolverState<T> state, scoped Span<double> matrix)
    {
        int available = state.IsEstimate ? state.Sample.Rows.Length : _probe.Rows;
        var cost = _probe.Cost with { Rows = available };
        double affordable = cost.RowsPerGradient * Math.Max(1, BudgetShare * (state.Epochs - _lastEpoch));
        int count = (int)Math.Min(_rows.Capacity, _wantedRows > 0 ? _wantedRows : Math.Max(affordable, cost.FewestRows));
        _lastEpoch = state.Epochs;
        _lastCost = cost.OfHessian(count);

        MultiplyAxes(ref state, _rows.DrawFromSample(ref state, count, _probe.Rows), matrix);
        Symmetrize(matrix);
        if (count < available)
            MeasureUnseen(ref state, matrix);

        _convexifier.Apply(matrix, _probe.Accuracy);
    }

    private readonly void MultiplyAxes(ref SolverState<T> state, scoped Batch<T> batch, scoped Span<double> matrix)
    {
        for (int first = 0; first < _size; first += Block)
        {
            int count = Math.Min(Block, _size - first);
            Span<T> axes = _directions.Span[..(count * _size)], products = _products.Span[..axes.Length];
            axes.Clear();
            for (int k = 0; k < count; k++)
                axes[(k * _size) + first + k] = T.One;

            _probe.Multiply(ref state, batch, axes, products);
            TensorPrimitives.ConvertTruncating<T, double>(products, matrix[(first * _size)..]);
        }
    }

    /// <summary>An entry that is not finite says nothing, and becomes 0.</summary>
    private readonly void Symmetrize(Span<double> matrix)
    {
        for (int i = 0; i < _size; i++)
        {
            for (int j = i; j < _size; j++)
            {
                double mean = 0.5 * (matrix[(i * _size) + j] + matrix[(j * _size) + i]);
                matrix[(i * _size) + j] = double.IsFinite(mean) ? mean : 0;
                matrix[(j * _size) + i] = matrix[(i * _size) + j];
            }
        }
    }

    /// <summary>
    /// A variable that none of the rows depends on, such as that of a rare category, is coupled to no other and shows only the penalty's
    /// curvature, which may be far too small. One product with the whole sample measures all such variables at once.
    /// </summary>
    private readonly void MeasureUnseen(ref SolverState<T> state, scoped Span<double> matrix)
    {
        Span<T> unseen = _directions.Row(0, _size), product = _products.Row(0, _size);
        for (int j = 0; j < _size; j++)
        {
            var row = matrix.Slice(j * _size, _size);
            bool isCoupled = row[..j].ContainsAnyExcept(0) || row[(j + 1)..].ContainsAnyExcept(0);
            unseen[j] = isCoupled || (_size == 1 && row[j] != 0) ? T.Zero : T.One;
        }

        if (!unseen.Contains(T.One))
            return;

        _probe.Multiply(ref state, state.Sample, unseen, product);
        for (int j = 0; j < _size; j++)
        {
            if (unseen[j] == T.One && T.IsFinite(product[j]))
                matrix[j * (_size + 1)] = Math.Max(Math.Abs(matrix[j * (_size + 1)]), Math.Abs(product[j].ToDouble()));
        }
    }
}
