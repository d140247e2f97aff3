namespace Composable;

/// <summary>
/// Exact gradients of a sample that grows: it solves loosely on a small share of the rows, then on several times as many, and last on all.
/// The early, rough steps then cost little. A start other than zero is taken to be good, and gets all rows at once. A heuristic.
/// Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(GrowingSample<>), "exact on a growing sample")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GrowingSampleAttribute : Attribute
{
    /// <summary>The factor by which the sample grows. The default is 4.</summary>
    [Setting(4, AtLeast = 2, Option = "Growth")]
    public int Growth { get; set; }

    /// <summary>The least rows for each variable in the first sample. The default is 10.</summary>
    [Setting(10, AtLeast = 1, Option = "RowsPerVariable")]
    public int RowsPerVariable { get; set; }
}

/// <summary>The component behind <see cref="GrowingSampleAttribute"/>.</summary>
public struct GrowingSample<T>(int growth, int rowsPerVariable) : IExactEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LeastRows = 1000;
    private const int MostStepsOnASample = 8;

    /// <summary>Neighbouring rows are taken in runs, which memory delivers far faster than scattered ones.</summary>
    private const int RunLength = 8;

    /// <summary>Every rank of a job lists and scans the whole sample, so a larger one would cost more than a pass over its own rows.</summary>
    private const int MostSharedRows = 1 << 22;

    /// <summary>Steps on a separable sample can make the weights many orders of magnitude too large.</summary>
    private const double RetreatFactor = 0.1;
    private const int MostRetreats = 20;

    private IFiniteSum<T>? _sum;
    private Buffer<int> _rows;
    private Buffer<T> _weights;
    private long _divisor;
    private int _steps;
    private double _startValue;
    private bool _hasRetreated;

    /// <summary>Draws the first sample.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        state.TryGetCapability(ref objective, out _sum);
        _divisor = 1;
        long least = Math.Max(LeastRows, (long)rowsPerVariable * state.Dimension);
        var placement = Placement.Of(ref state, ref objective);
        bool canSample = !state.Point.ContainsAnyExcept(T.Zero) && placement != RowPlacement.Streamed;
        while (canSample && objective.Rows / _divisor / growth >= least)
            _divisor *= growth;

        int most = placement == RowPlacement.Memory ? int.MaxValue : MostSharedRows;
        _rows = state.Reserve<int>(_divisor > 1 ? Math.Min(objective.Rows / growth, most) : 0);
        _weights = state.Reserve<T>(_rows.Length);
        Draw(ref state);
    }

    /// <inheritdoc cref="FullGradient{T}.Evaluate"/>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        default(FullGradient<T>).Evaluate(ref state, ref objective);
        if (state.Epochs == 0)
            _startValue = state.Value;

        // What the metric learnt on an overfitted sample is misleading. This is the first chance to have it cleared.
        if (_hasRetreated)
            state.RestartFrom(state.Point);
        _hasRetreated = false;
    }

    /// <summary>Grows the sample once a step gains less than the sample's own error, which is about variables over rows.</summary>
    [Hook(Stage.Assess)]
    public void Grow<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!state.IsEstimate || state.Epochs == 0)
            return;

        double error = Math.Abs(state.Value) * state.Dimension / state.Sample.Rows.Length;
        if (++_steps < MostStepsOnASample && state.AnchorValue - state.Value > error)
            return;

        (_divisor, _steps) = (_divisor / growth, 0);
        Draw(ref state);
        state.Evaluate(ref objective);
        if (!(state.Value <= _startValue))
            Retreat(ref state, ref objective);
    }

    /// <summary>
    /// The last sample was overfitted, as a separable one always is: on more rows the point is worse than the start at zero. So it is
    /// shrunk towards zero until it is not, or shrinking stops helping.
    /// </summary>
    private void Retreat<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _hasRetreated = true;
        for (int retreats = 0; retreats < MostRetreats && !(state.Value <= _startValue) && !state.IsSpent; retreats++)
        {
            double before = state.Value;
            Vectors.Scale<T>(state.Point, RetreatFactor, state.Point);
            state.Evaluate(ref objective);
            if (state.Value >= before && double.IsFinite(before))
                break;
        }
    }

    /// <summary>Takes one run from each of equal stretches of the rows, since real files are often sorted.</summary>
    private void Draw(ref SolverState<T> state)
    {
        _divisor = _sum!.Rows / _divisor > _rows.Length ? 1 : _divisor;
        int total = _sum.Rows, runs = _divisor == 1 ? 0 : (int)(total / _divisor / RunLength);
        for (int run = 0; run < runs; run++)
        {
            int start = Parallelism.Boundary(total, run, runs), room = Parallelism.Boundary(total, run + 1, runs) - start - RunLength;
            for (int k = 0, first = start + state.Random.Next(room + 1); k < RunLength; k++)
                _rows[(run * RunLength) + k] = first + k;
        }

        _weights.Span[..(runs * RunLength)].Fill((1.0 / (runs * RunLength)).To<T>());
        state.UseSample(_sum, _rows, _weights, runs * RunLength);
    }
}
