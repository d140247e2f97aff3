namespace Composable;

/// <summary>
/// Dual coordinate ascent with shrinking (Hsieh, Chang, Lin, Keerthi and Sundararajan 2008), for a linear model with an L2
/// penalty and more features than rows. The direction leads to the point that the dual variables give, so use it with
/// <c>[ConstantStep(Size = 1)]</c>. The objective may rise on the way, and the run converges once the duality gap meets the
/// tolerance. Needs an <see cref="IQuadraticRows{T}"/> with rows in memory.
/// </summary>
[Component(Slot.Metric, typeof(DualAscent<>), "dual coordinate ascent")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DualAscentAttribute : Attribute;

/// <summary>The component behind <see cref="DualAscentAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its duality gap needs the value of the whole objective")]
public struct DualAscent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A step ends after this many passes, or as many as the run has made if that is more, so that progress is reported.</summary>
    private const double LeastPassesInStep = 20;

    /// <summary>Rounds on few rows cost next to no passes, so they are limited too.</summary>
    private const int MostRoundsInStep = 1000;

    /// <summary>A step that misses the tolerance costs three passes, so the first aims below it and each later one lower still.</summary>
    private const double FirstAim = 0.7, Tightening = 0.3;

    private IGapEstimate<T>? _judge;
    private DualProblem<T> _dual;
    private double _aim;
    private double _lowerBound;
    private double _lowestValue;

    /// <summary>Sets up the dual problem, or refuses an objective that has none of this form.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IQuadraticRows<T>, IGapEstimate<T>
    {
        if (Placement.SingleRows<T, TObjective, IQuadraticRows<T>>(ref state, ref objective) is not { AreRowsQuadratic: true, L2: > 0 } rows
            || state.Constraints.IsActive)
        {
            throw new NotSupportedException(
                "[DualAscent] needs a squared, Huber or squared hinge loss, an L2 penalty above 0, no L1 penalty or bounds, "
                + "and rows in this process's memory. Use [Lbfgs].");
        }

        state.TryGetCapability(ref objective, out _judge);
        state.AllowIncrease();
        _dual = new DualProblem<T>(ref state, rows, ProbeCost.RowCostOf(ref state, ref objective));
        _aim = FirstAim;
        _lowestValue = double.PositiveInfinity;
        if (state.Point.ContainsAnyExcept(T.Zero))
            _dual.StartFrom(ref state, state.Point);
    }

    /// <summary>Ends the run if the duality gap meets the tolerance.</summary>
    [Hook(Stage.Test)]
    public void Test(ref SolverState<T> state)
    {
        if (state.Epochs == 1 || state.IsEstimate || !GapTest<T>.CanBeMet(ref state, _judge!))
            return;

        _lowerBound = double.MaxNumber(_lowerBound, _dual.LowerBound(ref state));
        _lowestValue = Math.Min(_lowestValue, state.AnchorValue);
        if (state.AnchorValue == _lowestValue && state.AnchorValue - _lowerBound <= GapTest<T>.Target(ref state, _judge!))
            state.Stop(SolverStatus.Converged);
    }

    /// <summary>Raises the dual until its gap seems to meet the tolerance, and writes the step to its point.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        double lastPass = state.Passes + Math.Max(LeastPassesInStep, state.Passes), lastGap = 0, target = 0;
        bool seemsMet = false;
        for (int round = 0; round < MostRoundsInStep && !seemsMet && state.Passes < lastPass && !state.IsSpent; round++)
        {
            _dual.Improve(ref state, target);

            // The sweep has lowered the gap that it met, most likely by the same share as the sweep before.
            double gap = _dual.RoughGap * (_dual.RoughGap < lastGap ? _dual.RoughGap / lastGap : 1);
            lastGap = _dual.RoughGap;
            target = _aim * GapTest<T>.TargetAt(ref state, _dual.RoughValue, _judge!);
            seemsMet = gap <= target;
        }

        if (seemsMet)
        {
            _aim *= Tightening;
            _dual.RestoreAll();
        }

        Vectors.Subtract<T>(_dual.Point, state.Anchor, state.Direction);
    }
}
