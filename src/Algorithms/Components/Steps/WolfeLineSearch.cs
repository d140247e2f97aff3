namespace Composable;

/// <summary>
/// Searches along the direction for a step that meets the strong Wolfe conditions, trying 1 first unless the metric
/// suggests another. A trial point that is not finite only shortens the step, and from 200 variables on, a sufficient decrease
/// soon after it will do. When no step is found, the metric is cleared and the search tried once more.
/// </summary>
[Component(Slot.Step, typeof(WolfeLineSearch<,>), "a strong-Wolfe line search")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WolfeLineSearchAttribute : Attribute
{
    /// <summary>
    /// The share of the first slope that may remain at the accepted step, c₂. Smaller is more exact. The default is
    /// 0.9.
    /// </summary>
    [Setting(0.9, AtLeast = 0.001, Below = 1)]
    public double Curvature { get; set; }
}

/// <summary>The component behind <see cref="WolfeLineSearchAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "a search compares values and slopes of one and the same function")]
public struct WolfeLineSearch<T, TDimension>(double curvature) : IProjectedStep
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    /// <summary>A search from the last step tries this multiple of it, so that steps can grow again.</summary>
    private const double Regrowth = 2;

    private SearchRecovery<T> _recovery;
    private bool _startsFromLastStep;

    /// <summary>Without a metric that learns, 1 means nothing, and the last step is the better guess.</summary>
    [Hook(Stage.Initialize, With = [typeof(IFixedMetric)])]
    public void StartFromLastStep() => _startsFromLastStep = true;

    /// <summary>Moves to an acceptable point and leaves it evaluated.</summary>
    [Hook(Stage.Move)]
    public void Search<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        double first = state.SuggestedStep > 0 ? state.SuggestedStep
            : _startsFromLastStep && state.StepSize > 0 && !_recovery.FailedLast ? Regrowth * state.StepSize
            : 1;
        if (state.Constraints.IsActive)
        {
            var verdict = ProjectedSearch<T>.Run(ref state, ref objective, curvature, first, out double projectedSlope);
            _recovery.Conclude(ref state, verdict, projectedSlope);
            return;
        }

        double slope = Vectors<TDimension>.Dot<T>(state.AnchorGradient, state.Direction);
        var search = new WolfeSearch(state.AnchorValue, slope, first, curvature, Precision<T>.Noise(state.AnchorValue));
        bool hasMetEdge = false;
        while (search.Verdict == SearchVerdict.Continue)
        {
            state.StepSize = search.Step;
            Vectors<TDimension>.AddScaled<T>(state.Anchor, search.Step, state.Direction, state.Point);
            state.Evaluate(ref objective);
            SearchRecovery<T>.Tell(ref search, ref state, Vectors<TDimension>.Dot<T>(state.Gradient, state.Direction), ref hasMetEdge);
        }

        _recovery.Conclude(ref state, search.Verdict, slope);
    }
}
