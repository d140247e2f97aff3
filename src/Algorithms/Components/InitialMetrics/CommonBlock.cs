namespace Composable;

/// <summary>
/// The Hessian among the variables that many rows use, such as the weights of covariates beside an effect for each customer. Those are
/// often correlated, which no diagonal shows, and a few rows are enough to measure them. It is held in the units of the diagonal.
/// </summary>
internal struct CommonBlock<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A variable is common if one row in this many uses it.</summary>
    private const double Rarest = 8;

    /// <summary>The block is measured on this many rows for each of its variables.</summary>
    private const int RowsPerVariable = 25;

    /// <summary>The most gradients that measuring may cost. Beyond that, the metric's pairs learn as much for less.</summary>
    private const double MostCost = 10;

    /// <summary>The multiply-adds for each variable of the model that a product takes beside its rows.</summary>
    private const double ProductOverhead = 10;

    /// <summary>
    /// A variable keeps the diagonal's curvature if the rows show under this share of it. Anything more is believed, since the diagonal
    /// may be far too large where a row reads a variable several times, as a choice does for each offer.
    /// </summary>
    private const double LeastShare = 1e-10;

    /// <summary>Directions that are flat in so few rows need not be in all. So each variable's curvature is raised by this share.</summary>
    private const double Ridge = 1e-6;

    private Buffer<int> _variables;
    private Buffer<double> _memory;
    private Buffer<T> _values;
    private SpreadRows<T> _rows;
    private Convexifier _convexifier;
    private int _size;

    private readonly FactoredHessian<T> Hessian => new(_memory, _size);

    /// <summary>Chooses the variables, unless that has been done. The room is for two vectors.</summary>
    public void Measure(ref SolverState<T> state, CurvatureProbe<T> probe, ReadOnlySpan<double> counts, ReadOnlySpan<T> units, Span<T> room)
    {
        if (_size == 0 && !TryChoose(ref state, probe.Cost, counts))
            return;

        Span<T> axis = room[..units.Length], product = room.Slice(units.Length, units.Length);
        var batch = _rows.Draw(ref state.Random, _rows.Capacity, probe.Rows);
        var matrix = Hessian.Matrix;
        axis.Clear();
        for (int i = 0; i < _size; i++)
        {
            axis[_variables[i]] = units[_variables[i]];
            probe.Multiply(ref state, batch, axis, product);
            axis[_variables[i]] = T.Zero;
            for (int j = 0; j <= i; j++)
            {
                double entry = (units[_variables[j]] * product[_variables[j]]).ToDouble();
                matrix[(i * _size) + j] = matrix[(j * _size) + i] = double.IsFinite(entry) ? entry : 0;
            }
        }

        _convexifier.Apply(matrix, probe.Accuracy);
        for (int i = 0; i < _size; i++)
        {
            ref double own = ref matrix[i * (_size + 1)];
            own = own < LeastShare ? 1 : (1 + Ridge) * own;
        }

        Hessian.FactorSketch();
    }

    /// <summary>Multiplies a vector's common variables by the block's inverse.</summary>
    public readonly void Apply(Span<T> vector)
    {
        if (_size == 0)
            return;

        Hessian.Apply(Gather(vector));
        Scatter(vector);
    }

    /// <summary>The same with a factor of that inverse.</summary>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (_size == 0)
            return;

        Hessian.ApplyFactor(Gather(vector));
        Scatter(vector);
    }

    /// <summary>What the block adds to vᵀv in the quadratic form of its inverse.</summary>
    public readonly double Excess(ReadOnlySpan<T> vector)
    {
        if (_size == 0)
            return 0;

        Hessian.Apply(Gather(vector));
        double sum = 0;
        for (int i = 0; i < _size; i++)
            sum += (vector[_variables[i]] * (_values[i] - vector[_variables[i]])).ToDouble();

        return sum;
    }

    private bool TryChoose(ref SolverState<T> state, ProbeCost cost, ReadOnlySpan<double> counts)
    {
        double least = cost.Rows / Rarest;
        int size = 0;
        foreach (double count in counts)
            size += count >= least ? 1 : 0;

        var block = cost with { Variables = size };
        int rows = (int)Math.Min(cost.Rows, Math.Max(block.FewestRows, (long)RowsPerVariable * size));
        double overhead = ProductOverhead * size * cost.Variables / (cost.Rows * Math.Max(1, cost.RowCost));
        if (size < 2 || block.OfHessian(rows) + overhead > MostCost)
            return false;

        _variables = state.Reserve<int>(size);
        _values = state.Reserve<T>(size);
        _memory = state.Reserve<double>(FactoredHessian<T>.Length(size));
        _rows = new SpreadRows<T>(ref state, rows);
        _convexifier = Convexifier.Create(ref state, size);
        for (int j = 0; j < counts.Length; j++)
        {
            if (counts[j] >= least)
                _variables[_size++] = j;
        }

        return true;
    }

    private readonly Span<T> Gather(ReadOnlySpan<T> vector)
    {
        for (int i = 0; i < _size; i++)
            _values[i] = vector[_variables[i]];

        return _values;
    }

    private readonly void Scatter(Span<T> vector)
    {
        for (int i = 0; i < _size; i++)
            vector[_variables[i]] = _values[i];
    }
}
