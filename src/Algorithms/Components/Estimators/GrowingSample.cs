namespace Composable;

/// <summary>
/// Exact gradients of a sample that grows: it solves loosely on a small share of the rows, then on several times as many, and last on all.
/// The early, rough steps then cost little. For a linear predictor, a start other than zero is taken to be good, and gets all rows at
/// once. Any other sum goes back to its start if that proves better on the next sample. A heuristic. Needs an <see cref="IFiniteSum{T}"/>.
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
    /// <summary>On fewer rows a step's fixed costs outweigh the rows.</summary>
    private const int LeastRows = 1000;

    /// <summary>Newton's method solves a convex sample in fewer steps than these, unless it is separable and has no minimum.</summary>
    private const int MostStepsOnASample = 8;

    /// <summary>
    /// Other models have plateaus and curved valleys, which are cheapest to cross on few rows. A sample may take this many passes.
    /// </summary>
    private const double PassesOnASample = 2;

    /// <summary>A model that is not linear leaves a sample only once a step gains less than this share of the sampling error.</summary>
    private const double ShareOfError = 0.01;

    /// <summary>Neighbouring rows are taken in runs, which memory delivers far faster than scattered ones.</summary>
    private const int RunLength = 8;

    /// <summary>
    /// Every rank of a job lists and scans the whole sample, so a larger one would cost more than a pass over its own rows.
    /// </summary>
    private const int MostSharedRows = 1 << 22;

    /// <summary>Steps on a separable sample can make the weights many orders of magnitude too large.</summary>
    private const double RetreatFactor = 0.1;

    /// <summary>Each retreat divides the weights by 10, and a line search does not make them 10²⁰ times too large.</summary>
    private const int MostRetreats = 20;

    private IFiniteSum<T>? _sum;
    private Buffer<int> _rows;
    private Buffer<T> _weights;
    private Buffer<T> _start;
    private long _divisor;
    private int _steps;
    private double _startValue;
    private bool _isLinear;
    private bool _hasBeatenStart;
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
        _isLinear = _sum is ILinearPredictor<T>;
        bool isWarm = _isLinear && state.Point.ContainsAnyExcept(T.Zero);
        bool canSample = !isWarm && placement != RowPlacement.Streamed;
        while (canSample && objective.Rows / _divisor / growth >= least)
            _divisor *= growth;

        int most = placement == RowPlacement.Memory ? int.MaxValue : MostSharedRows;
        _rows = state.Reserve<int>(_divisor > 1 ? Math.Min(objective.Rows / growth, most) : 0);
        _weights = state.Reserve<T>(_rows.Length);
        _start = state.Reserve<T>(_isLinear ? 0 : 2L * state.Dimension);
        if (!_isLinear)
            state.Point.CopyTo(_start);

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

        _steps++;
        if (IsWorthAnotherStep(ref state))
            return;

        _divisor /= growth;
        _steps = 0;
        Draw(ref state);
        state.Evaluate(ref objective);
        if (_isLinear && !(state.Value <= _startValue))
            Retreat(ref state, ref objective);
        else if (!_isLinear && !(_hasBeatenStart && state.Value <= _startValue))
            CompareWithStart(ref state, ref objective);
    }

    private readonly bool IsWorthAnotherStep(ref SolverState<T> state)
    {
        double error = Math.Abs(state.Value) * state.Dimension / state.Sample.Rows.Length;
        double gain = state.AnchorValue - state.Value;
        return _isLinear
            ? _steps < MostStepsOnASample && gain > error
            : _steps < Math.Max(MostStepsOnASample, PassesOnASample * _divisor) && gain > ShareOfError * error;
    }

    /// <summary>Goes back to the start if it is lower on the new sample: it was good already, or the last sample was overfitted.</summary>
    private void CompareWithStart<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        Span<T> start = _start.Row(0, state.Dimension), gradient = _start.Row(1, state.Dimension);
        var value = state.IsEstimate ? _sum!.Evaluate(start, state.Sample, gradient) : objective.Evaluate(start, gradient);
        state.Count(state.Sample);
        _startValue = value.ToDouble() + state.Constraints.Penalty(start);
        _hasBeatenStart = state.Value <= _startValue;
        if (_hasBeatenStart)
            return;

        _hasRetreated = true;
        start.CopyTo(state.Point);
        gradient.CopyTo(state.Gradient);
        state.SetValue(_startValue);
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
        int total = _sum!.Rows;
        if (total / _divisor > _rows.Length)
            _divisor = 1;

        int runs = _divisor == 1 ? 0 : (int)(total / _divisor / RunLength);
        for (int run = 0; run < runs; run++)
        {
            int start = Parallelism.Boundary(total, run, runs), end = Parallelism.Boundary(total, run + 1, runs);
            int first = start + state.Random.Next(end - start - RunLength + 1);
            for (int k = 0; k < RunLength; k++)
                _rows[(run * RunLength) + k] = first + k;
        }

        _weights.Span[..(runs * RunLength)].Fill((1.0 / (runs * RunLength)).To<T>());
        state.UseSample(_sum, _rows, _weights, runs * RunLength);
    }
}
