namespace Composable;

/// <summary>
/// The Lipschitz constant of a batch, for a sum that does not know its rows' constants. It comes from the curvature of a few rows at the
/// current point. That may miss a sharp row or mislead about other points, so it is measured again, and raised after an epoch that fails.
/// </summary>
internal struct SmoothnessEstimate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One row in this many is measured, which costs about a third of an epoch of single rows.</summary>
    private const int RowsPerMeasuredRow = 16;

    /// <summary>Fewer rows say little of the sharpest, and more hardly change it.</summary>
    private const int LeastRows = 64, MostRows = 1024;

    /// <summary>
    /// The factor on the constant after an epoch that failed, and the most that it falls from one measurement to the next.
    /// </summary>
    private const double Change = 4;

    /// <summary>SAG and SAGA are not monotone, so an epoch fails only if it gives back this share of all progress.</summary>
    private const double ToleratedLoss = 0.1;

    private readonly PowerMethod<T> _power;
    private readonly SpreadRows<T> _rows;
    private readonly Buffer<T> _gradient;
    private double _progress;
    private long _nextEpoch;

    public SmoothnessEstimate(ref SolverState<T> state, CurvatureProbe<T> probe)
    {
        _power = new PowerMethod<T>(ref state, probe);
        _rows = new SpreadRows<T>(ref state, Math.Min(probe.Rows, Math.Clamp(probe.Rows / RowsPerMeasuredRow, LeastRows, MostRows)));
        _gradient = state.Reserve<T>(state.Dimension);
        _nextEpoch = 2;
        Bound = Measure(ref state);
    }

    /// <summary>The constant L. It is positive, except in the default value.</summary>
    public double Bound { readonly get; private set; }

    /// <summary>Measures again each time that the run has doubled in length.</summary>
    public void Refresh(ref SolverState<T> state)
    {
        if (state.Epochs < _nextEpoch)
            return;

        _nextEpoch = 2 * state.Epochs;
        Bound = Math.Max(Measure(ref state), Bound / Change);
    }

    /// <summary>Undoes an epoch whose steps were too long, and raises the constant.</summary>
    public void Review(ref SolverState<T> state)
    {
        double decrease = state.AnchorValue - state.Value;
        double tolerated = (ToleratedLoss * _progress) + Precision<T>.Noise(state.AnchorValue);
        if (decrease >= -tolerated && double.IsFinite(decrease + Vectors.Norm<T>(state.Gradient)))
        {
            _progress += decrease;
            return;
        }

        state.Undo();
        Bound *= Change;
    }

    private readonly double Measure(ref SolverState<T> state)
    {
        double total = 0, greatest = 0, squaredSlopes = 0, values = 0;
        var rows = _rows.Draw(ref state.Random, _rows.Capacity, _power.Probe.Rows).Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            var row = new Batch<T>(rows.Slice(k, 1), [T.One]);
            double curvature = _power.Curvature(ref state, row);
            total += curvature;
            greatest = Math.Max(greatest, curvature);
            values += Math.Abs(_power.Probe.Evaluate(ref state, state.Point, row, _gradient));
            squaredSlopes += Vectors.Dot<T>(_gradient, _gradient);
        }

        // A term that is never negative has ‖∇f‖² ≤ 2Lf. That tells of L where the loss is straight, as it often is far from the optimum.
        double fromSlopes = squaredSlopes / (2 * values);
        double mean = Math.Max(total / rows.Length, double.IsFinite(fromSlopes) ? fromSlopes : 0);
        double spread = state.BatchRows.IsEmpty ? 0 : Math.Max(0, greatest - mean) / state.BatchRows.Length;
        return double.IsNormal(mean + spread) ? mean + spread : 1;
    }
}
