namespace Composable;

/// <summary>
/// H₀ = γU² for an objective that is no linear model. The units U come from its rows if it has a <see cref="RowDiagonal{T}"/>, and then a
/// <see cref="CommonBlock{T}"/> stands between the two. Otherwise they give the rows of U·∇²f·U a norm near 1, which products with
/// random signs can measure (Bradley and Murray 2011). Unlike a diagonal, those norms are positive where the Hessian is indefinite.
/// </summary>
internal struct MeasuredDiagonal<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The random directions of a round. With k of them a row's norm has a relative error of about 1/√(2k).</summary>
    private const int Probes = 4;

    /// <summary>
    /// Each round halves the exponent by which the units are wrong. Later measurements start from units that are nearly right.
    /// </summary>
    private const int FirstRounds = 6, LaterRounds = 2;

    /// <summary>A round sees one row in this many, so that the first measurement costs about as much as one pass of gradients.</summary>
    private const int RowsPerProbedRow = 64;

    /// <summary>Fewer rows than these, outright and for each variable, leave too many variables unseen.</summary>
    private const int LeastRows = 500, LeastRowsPerVariable = 4;

    /// <summary>A single probe overstates a norm by more than this factor less than once in 10,000 times.</summary>
    private const double Outlier = 4;

    /// <summary>The units are measured again when the run is this many times as long.</summary>
    private const int Spacing = 3;

    /// <summary>The most epochs of batches between measurements. Each epoch takes several passes, so measuring adds little.</summary>
    private const int LongestWait = 32;

    private readonly CurvatureProbe<T> _probe;
    private readonly SpreadRows<T> _rows;
    private readonly Buffer<T> _units;
    private readonly Buffer<T> _directions;
    private readonly Buffer<T> _products;
    private readonly RowDiagonal<T> _exact;
    private DiagonalSchedule _schedule;
    private CommonBlock<T> _block;
    private FittedScale _scale;
    private long _nextEpoch;

    public MeasuredDiagonal(ref SolverState<T> state, CurvatureProbe<T> probe, RowDiagonal<T> exact)
    {
        _exact = exact;
        _probe = probe;
        _rows = new SpreadRows<T>(ref state, (int)Math.Min(RowsOfARound(probe.Cost), probe.Rows));
        _units = state.Reserve<T>(state.Dimension);
        _units.Span.Fill(T.One);
        _directions = state.Reserve<T>((long)Probes * state.Dimension);
        _products = state.Reserve<T>(_directions.Length);
        _scale = new FittedScale(1);
    }

    /// <summary>Whether there are enough rows. With fewer, each round would be a pass of products.</summary>
    public static bool IsCheap(int rows, int variables) => rows >= (long)LeastRowsPerVariable * variables;

    /// <summary>The gradients that the first measurement is worth.</summary>
    public static double FirstCost(ProbeCost cost) => cost.OfProducts(FirstRounds * Probes, RowsOfARound(cost));

    public void FollowPoint(ref SolverState<T> state) => _scale.FollowPoint(ref state);

    public void Refresh(ref SolverState<T> state)
    {
        if (_exact.Exists ? !_schedule.IsDue(ref state, RowDiagonal<T>.LeastWait) : state.Epochs < _nextEpoch)
            return;

        if (_exact.Exists && _exact.TryMeasure(ref state, _units))
        {
            // A variable that stops at a bound would spoil the steps of the others in its block.
            if (!state.Constraints.IsActive)
                _block.Measure(ref state, _probe, _exact.Counts, _units, _directions);

            return;
        }

        int rounds = _nextEpoch == 0 ? FirstRounds : LaterRounds;
        _nextEpoch = Spacing * state.Epochs;
        if (!state.BatchRows.IsEmpty)
            _nextEpoch = Math.Min(_nextEpoch, state.Epochs + LongestWait);

        bool isSampled = _rows.Capacity < _probe.Rows;
        for (int round = 0; round < rounds; round++)
        {
            var batch = isSampled ? _rows.Draw(ref state.Random, _rows.Capacity, _probe.Rows) : default;
            Balance(ref state, batch, Probes, threshold: 0);
        }

        // A variable that those rows do not depend on has shown only the penalty's curvature, and would take far too long a step.
        if (isSampled)
            Balance(ref state, default, probes: 1, threshold: Outlier);
    }

    /// <summary>Fits γ = tr(DᵀY)/tr(YᵀU²Y).</summary>
    public void Learn(ref SolverState<T> state)
    {
        var scaled = _products.Row(0, _units.Length);
        double squares = 0;
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            Vectors.Multiply<T>(state.Sketch.Product(column), _units, 1, scaled);
            squares += Vectors.Dot<T>(scaled, scaled) + _block.Excess(scaled);
        }

        _scale.Fit(Vectors.Dot<T>(state.Sketch.Directions, state.Sketch.Products) / squares);
    }

    public readonly void Apply(Span<T> vector)
    {
        Scale(vector);
        _block.Apply(vector);
        Scale(vector);
    }

    public readonly void ApplyFactor(Span<T> vector)
    {
        _block.ApplyFactor(vector);
        Scale(vector);
    }

    private readonly void Scale(Span<T> vector) => Vectors.Multiply<T>(vector, _units, Math.Sqrt(_scale.Value), vector);

    private static long RowsOfARound(ProbeCost cost) =>
        Math.Max(Math.Max(LeastRows, cost.Rows / RowsPerProbedRow), (long)LeastRowsPerVariable * cost.Variables);

    /// <summary>Divides each unit by the root of its row's norm, if that is above the threshold.</summary>
    private readonly void Balance(ref SolverState<T> state, scoped Batch<T> batch, int probes, double threshold)
    {
        int size = _units.Length;
        Span<T> units = _units, directions = _directions.Span[..(probes * size)], products = _products.Span[..directions.Length];
        for (int k = 0; k < directions.Length; k++)
            directions[k] = state.Random.Next(2) == 0 ? units[k % size] : -units[k % size];

        _probe.Multiply(ref state, batch, directions, products);
        for (int j = 0; j < size; j++)
        {
            double squares = 0;
            for (int k = j; k < products.Length; k += size)
                squares += products[k].ToDouble() * products[k].ToDouble();

            double norm = units[j].ToDouble() * Math.Sqrt(squares / probes);
            T unit = (units[j].ToDouble() / Math.Sqrt(norm)).To<T>();
            if (norm > threshold && T.IsNormal(unit * unit))
                units[j] = unit;
        }
    }
}
