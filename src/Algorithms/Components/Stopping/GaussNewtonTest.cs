namespace Composable;

/// <summary>
/// For least squares: stops when the residuals are orthogonal to the Jacobian's columns to within
/// <see cref="SolverOptions.Tolerance"/> (Bates and Watts 1981), or the Gauss-Newton step is negligible. Neither depends on units.
/// A run that is stuck or slow goes to the examination, which must also confirm any result.
/// </summary>
[Component(Slot.Stopping, typeof(GaussNewtonTest<>), "the gain of a Gauss-Newton step")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GaussNewtonTestAttribute : Attribute;

/// <summary>The component behind <see cref="GaussNewtonTestAttribute"/>.</summary>
public struct GaussNewtonTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The message of a run that has converged with a singular Jacobian.</summary>
    private const string Undetermined = "The tolerance was met, but at this point the data do not determine every variable.";

    /// <summary>JᵀJ misses the curvature of large residuals, so after each so many steps the examination tries a full Newton step.</summary>
    private const int StepsBeforeSlow = 100;

    /// <summary>A value below this times min(1, |f₀|) counts as 0. That ends a run whose residuals only tend to 0.</summary>
    private const double Remnant = 1e-32;

    /// <summary>The promised gain is taken for rounding error once it has set no new low for this many steps.</summary>
    private const int IdleStepsAtFloor = 4;

    /// <summary>A variable that grows by this factor after a run has become slow is following a valley that has no end.</summary>
    private const double RunawayGrowth = 10;

    /// <summary>Among more variables than this some were near 0 by chance, so growth counts only from a typical one's size.</summary>
    private const int FewVariables = 100;

    private Tolerances<T> _tolerances;
    private Buffer<T> _start;
    private Buffer<T> _slowPoint;
    private double _leastGain;
    private int _idleSteps;
    private long _slowAt;
    private bool _hasFailedBefore;

    /// <summary>Notes the start.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _tolerances = new Tolerances<T>(state.Options.Tolerance);
        _start = state.Reserve<T>(state.Dimension);
        state.Point.CopyTo(_start);
        _slowPoint = state.Allocate<T>(state.Dimension);
        _leastGain = double.PositiveInfinity;
        _slowAt = StepsBeforeSlow;
    }

    /// <summary>Ends the run if the accepted point meets the tolerance, and has it examined if the run is stuck or slow.</summary>
    [Hook(Stage.Test)]
    public void Decide<TObjective, TMetric, TExamination>(
        ref SolverState<T> state, ref TObjective objective, ref TMetric metric, ref TExamination examination)
        where TObjective : IObjective<T>
        where TMetric : ILinearizedMetric<T>
        where TExamination : IExamination<T>
    {
        if (state.IsEstimate)
            return;

        ref var rescue = ref state.Shared<RescueNote<T>>();
        bool hasFailed = rescue.HasSearchFailed;
        rescue.HasSearchFailed = false;

        // The first failure scales the variables afresh, which may be all that is needed.
        bool isStuck = (hasFailed && _hasFailedBefore) || state.Status is SolverStatus.PrecisionLimit or SolverStatus.Stalled;
        _hasFailedBefore |= hasFailed;

        var step = metric.Describe(ref state);
        _idleSteps = step.Gain >= _leastGain && step.Gain <= Noise(ref state) ? _idleSteps + 1 : 0;
        _leastGain = double.MinNumber(_leastGain, step.Gain);
        var verdict = Judge(ref state, step, hasFailed: hasFailed || isStuck || step.HasFailed);
        if (verdict == SolverStatus.Converged && !step.IsDetermined)
            state.Stop(verdict, StopCause.Undetermined, Undetermined);
        else if (verdict != SolverStatus.Running)
            state.Stop(verdict);
        else if (isStuck && step.Gain <= state.ValueNoise)
            state.Stop(SolverStatus.PrecisionLimit);
        else if (isStuck)
            Examine(ref state, ref objective, ref examination, Occasion.Stuck);
        else if (state.Iterations >= _slowAt && state.Status == SolverStatus.Running)
            Examine(ref state, ref objective, ref examination, Occasion.Slow);

        bool isProved = verdict != SolverStatus.Running && (step.IsDetermined || IsExact(ref state));
        if (state.Status != SolverStatus.Running && !isProved)
            ReportRunaway(ref state);

        if (state.IsAtRest && examination.Confirm(ref state, ref objective, _start, verdict != SolverStatus.Running && step.IsDetermined))
            _leastGain = double.PositiveInfinity;
    }

    /// <summary>The same with the default examination, for a loop that has none, such as one compiled with release 0.2.0.</summary>
    public void Test<TObjective, TMetric>(ref SolverState<T> state, ref TObjective objective, ref TMetric metric)
        where TObjective : IObjective<T>
        where TMetric : ILinearizedMetric<T> => Decide(ref state, ref objective, ref metric, ref state.Shared<NewtonExamination<T>>());

    private static double LeastValue(ref SolverState<T> state) => Remnant * Math.Min(1, Math.Abs(state.StartValue));

    private static double Noise(ref SolverState<T> state) => Math.Max(state.ValueNoise, Precision<T>.Noise(state.AnchorValue));

    private static bool IsExact(ref SolverState<T> state) => Math.Abs(state.AnchorValue) <= Math.Max(state.ValueNoise, LeastValue(ref state));

    /// <summary>A variable that runs off to infinity leaves the value flat to rounding, which must not pass for a minimum.</summary>
    private readonly void ReportRunaway(ref SolverState<T> state)
    {
        double typical = state.Dimension > FewVariables ? Vectors.Norm<T>(_slowPoint) / Math.Sqrt(state.Dimension) : 0;
        for (int j = 0; j < state.Dimension; j++)
        {
            double before = Math.Max(Math.Abs(_slowPoint[j].ToDouble()), typical);
            if (before > 0 && Math.Abs(state.Anchor[j].ToDouble()) > RunawayGrowth * before)
            {
                string message = $"Variable {j} keeps growing as the value levels off. Bound it, or try another start.";
                state.Stop(SolverStatus.Diverged, StopCause.Unbounded, message);
                return;
            }
        }
    }

    private readonly SolverStatus Judge(ref SolverState<T> state, GaussNewtonStep step, bool hasFailed)
    {
        double value = Math.Abs(state.AnchorValue), tolerance = _tolerances.Gradient;
        bool isFlat = step.Gain <= tolerance * value;
        bool hasVanished = value <= LeastValue(ref state) && step.Gain <= 2 * LeastValue(ref state);
        if (step.Gain <= tolerance * tolerance * value || (isFlat && step.LargestShare <= tolerance) || hasVanished)
            return SolverStatus.Converged;

        // Rounding in the residuals puts a floor under the gain. An exact fit has a value at that floor too, and is never flat.
        var usual = new Tolerances<T>(null);
        bool isAtFloor = step.Gain <= Noise(ref state) && (hasFailed || _idleSteps >= (IsExact(ref state) ? 1 : IdleStepsAtFloor));
        bool isNear = step.Gain <= Math.Max(tolerance, usual.Gradient) * value;
        if ((isAtFloor && (isNear || step.Share <= usual.Step)) || (hasFailed && isNear))
            return tolerance >= Precision<T>.Epsilon && (isFlat || isAtFloor) ? SolverStatus.Converged : SolverStatus.PrecisionLimit;

        return SolverStatus.Running;
    }

    private void Examine<TObjective, TExamination>(
        ref SolverState<T> state, ref TObjective objective, ref TExamination examination, Occasion occasion)
        where TObjective : IObjective<T>
        where TExamination : IExamination<T>
    {
        if (occasion == Occasion.Slow && _slowAt == StepsBeforeSlow)
            state.Anchor.CopyTo(_slowPoint);

        examination.Examine(ref state, ref objective, occasion);
        _leastGain = double.PositiveInfinity;
        if (occasion == Occasion.Slow)
        {
            // The examination may move a slow run, but this test is the finer one, so it keeps the verdict.
            state.Resume();
            _slowAt = state.Iterations + StepsBeforeSlow;
        }
        else if (state.Status == SolverStatus.Converged)
        {
            state.Stop(SolverStatus.Converged, StopCause.Undetermined, Undetermined);
        }
    }
}
