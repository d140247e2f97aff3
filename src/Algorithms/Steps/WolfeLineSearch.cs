namespace Composable;

/// <summary>
/// Searches along the direction for a step that meets the strong Wolfe conditions, trying 1 first. A trial point that is not finite only
/// shortens the step. When no step is found, the metric is cleared and the search tried once more.
/// </summary>
[Component(Slot.Step, typeof(WolfeLineSearch<>), "a strong-Wolfe line search")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WolfeLineSearchAttribute : Attribute
{
    /// <summary>The share of the first slope that may remain at the accepted step, c₂. Smaller is more exact. The default is 0.9.</summary>
    [Setting(0.9, AtLeast = 0.001, Below = 1)]
    public double Curvature { get; set; }
}

/// <summary>The component behind <see cref="WolfeLineSearchAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "a search compares values and slopes of one and the same function")]
public struct WolfeLineSearch<T>(double curvature)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double SufficientDecrease = 1e-4;

    private bool _failedLast;
    private bool _startsFromLastStep;

    /// <summary>Without a metric that learns, 1 means nothing, and the last step is the better guess.</summary>
    [Hook(Stage.Initialize, With = [typeof(IFixedMetric)])]
    public void StartFromLastStep() => _startsFromLastStep = true;

    /// <summary>Moves to an acceptable point and leaves it evaluated.</summary>
    [Hook(Stage.Move)]
    public void Search<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        double slope = Vectors.Dot<T>(state.AnchorGradient, state.Direction);
        double first = _startsFromLastStep && state.StepSize > 0 && !_failedLast ? 2 * state.StepSize : 1;
        var search = new WolfeSearch(state.AnchorValue, slope, Precision<T>.Noise(state.AnchorValue), SufficientDecrease, curvature, first);
        var verdict = slope < 0 && double.IsFinite(slope) ? SearchVerdict.Continue : SearchVerdict.Fail;
        while (verdict == SearchVerdict.Continue)
        {
            state.StepSize = search.Step;
            Vectors.AddScaled<T>(state.Anchor, search.Step, state.Direction, state.Point);
            state.Evaluate(ref objective);
            verdict = search.Tell(state.Value, Vectors.Dot<T>(state.Gradient, state.Direction), state.IsSpent);
        }

        if (verdict == SearchVerdict.Accept)
            _failedLast = false;
        else
            Recover(ref state, slope);
    }

    private void Recover(ref SolverState<T> state, double slope)
    {
        if (state.IsSpent || _failedLast)
            state.ReturnToAnchor();
        else
            state.Undo();

        if (_failedLast && !state.IsSpent)
            state.Stop(IsLostInRounding(ref state, slope) ? SolverStatus.PrecisionLimit : SolverStatus.Stalled);

        _failedLast = true;
    }

    /// <summary>Whether the full step promised too small a change, of the value or of the point, for the arithmetic to show.</summary>
    private static bool IsLostInRounding(ref SolverState<T> state, double slope)
    {
        double resolution = Math.Sqrt(Precision<T>.Epsilon);
        return !T.IsNormal(slope.To<T>())
            || Math.Abs(slope) <= resolution * Math.Abs(state.AnchorValue)
            || Norms.Euclidean<T>(state.Direction) <= resolution * Norms.Euclidean<T>(state.Anchor);
    }
}
