namespace Composable;

/// <summary>
/// A strong-Wolfe search on the rows' margins. Half a sweep finds how they change along the direction, any number of
/// trials then cost O(n) each, and the other half finds the gradient. So the search can be nearly exact, which saves
/// iterations. Where the data is dense and far larger than the cache, <see cref="WolfeLineSearchAttribute"/> reads it
/// half as often. Unless the objective is an <see cref="IMarginObjective{T}"/>, each trial is an evaluation, as it is there.
/// </summary>
[Component(Slot.Step, typeof(MarginLineSearch<>), "a line search on margins")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class MarginLineSearchAttribute : Attribute
{
    /// <summary>The share of the first slope that may remain at the accepted step. The default is 0.1.</summary>
    [Setting(0.1, AtLeast = 0.001, Below = 1, Option = "SearchCurvature")]
    public double Curvature { get; set; }
}

/// <summary>The component behind <see cref="MarginLineSearchAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "a search compares values and slopes of one and the same function")]
public struct MarginLineSearch<T>(double curvature)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Margins that are updated step by step gather rounding error, so now and then they are found afresh.</summary>
    private const int MostUpdates = 20;

    private readonly double _curvature = curvature;
    private IMarginObjective<T>? _objective;
    private WolfeLineSearch<T, AnyDimension> _plain = new(curvature);
    private Buffer<T> _margins;
    private Buffer<T> _changes;
    private SearchRecovery<T> _recovery;
    private int _knownRows;
    private int _updates;

    /// <summary>Takes room for two numbers a row.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _margins = state.Reserve<T>(state.TryGetCapability(ref objective, out _objective) ? _objective.MarginCount(default) : 0);
        _changes = state.Reserve<T>(_margins.Length);
    }

    /// <summary>Moves to an acceptable point and leaves it evaluated.</summary>
    [Hook(Stage.Move)]
    public void Search<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (_objective is null)
            _plain.Search(ref state, ref objective);
        else
            SearchMargins(ref state, _objective);
    }

    private void SearchMargins(ref SolverState<T> state, IMarginObjective<T> objective)
    {
        var batch = state.Sample;
        int rows = batch.IsWhole ? objective.Rows : batch.Rows.Length;
        var margins = _margins.Span[..objective.MarginCount(batch)];
        var changes = _changes.Span[..margins.Length];
        double anchorValue = state.AnchorValue;
        double penalty = 0.5 * objective.PenaltyProduct(state.Anchor, state.Anchor);
        objective.Margins(state.Direction, batch, changes);
        state.Count(batch);
        _updates++;
        if (rows != _knownRows || _updates == MostUpdates || _recovery.FailedLast)
        {
            objective.Margins(state.Anchor, batch, margins);
            if (state.Epochs != 1)
            {
                state.CountPasses((double)rows / objective.Rows);
                anchorValue = penalty + objective.LossAlong(batch, margins, changes, 0).Value;
            }

            _knownRows = rows;
            _updates = 0;
        }

        double slope = Vectors.Dot<T>(state.AnchorGradient, state.Direction);
        double cross = objective.PenaltyProduct(state.Anchor, state.Direction);
        double square = objective.PenaltyProduct(state.Direction, state.Direction);
        double first = state.SuggestedStep > 0 ? state.SuggestedStep : 1;
        var search = new WolfeSearch(anchorValue, slope, first, _curvature, Precision<T>.Noise(anchorValue));
        while (search.Verdict == SearchVerdict.Continue)
        {
            double step = search.Step;
            var loss = objective.LossAlong(batch, margins, changes, step);
            double value = loss.Value + penalty + (step * (cross + (0.5 * step * square)));
            search.Tell(value, loss.Slope + cross + (step * square));
        }

        if (search.Verdict == SearchVerdict.Accept)
        {
            state.StepSize = search.Step;
            Vectors.AddScaled(state.Point, search.Step, state.Direction);
            Vectors.AddScaled<T>(margins, search.Step, changes);
            state.SetValue(objective.Evaluate(state.Point, batch, margins, state.Gradient).ToDouble());
            state.Count(batch);
        }

        _recovery.Conclude(ref state, search.Verdict, slope);
    }
}
