namespace Composable;

/// <summary>
/// Asks the objective whether (f − f*)/f* is within the tolerance, and rations the thorough judgements, which cost
/// passes.
/// </summary>
internal struct GapTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double DefaultTolerance = 1e-6;

    /// <summary>Thorough judgements begin once an epoch lowers the value by less than this share of the target gap.</summary>
    private const double SlowShare = 0.01;

    /// <summary>If that happens after p passes, the first is due at FirstWait·p + FirstWaitPasses.</summary>
    private const double FirstWait = 1.25, FirstWaitPasses = 2;

    /// <summary>If one that cost c passes fails after p, the next is due at LaterWait·p + WaitPerCost·c.</summary>
    private const double LaterWait = 1.1, WaitPerCost = 2;

    private const string NotShown =
        "No step lowers the objective, and the point could not be shown to be near the minimum. "
        + "The problem may be too badly conditioned for this solver.";

    /// <summary>The passes before which no thorough judgement is due, or 0 until progress first becomes slow.</summary>
    private double _due;

    /// <summary>The relative gap within which a point is good, whatever the tolerance: a little under half the digits.</summary>
    private static double NearEnough => typeof(T) == typeof(float) ? 1e-3 : DefaultTolerance;

    /// <summary>The gap that meets the tolerance.</summary>
    public static double Target(ref SolverState<T> state, IGapEstimate<T> judge) => TargetAt(ref state, state.AnchorValue, judge);

    /// <summary>The same for a point with another value than the anchor's.</summary>
    public static double TargetAt(ref SolverState<T> state, double value, IGapEstimate<T> judge) =>
        GapAt(state.Options.Tolerance ?? DefaultTolerance, value, judge);

    /// <summary>
    /// Values cannot be told apart more finely than they are rounded. Only a value or a gradient of zero meets such a
    /// tolerance.
    /// </summary>
    public static bool CanBeMet(ref SolverState<T> state, IGapEstimate<T> judge) =>
        !(state.Options.Tolerance < Precision<T>.Epsilon)
            || Math.Abs(state.AnchorValue) <= judge.NegligibleGap
            || state.GradientNorm == 0;

    public static GapVerdict Judge(ref SolverState<T> state, IGapEstimate<T> judge, double target, bool thorough)
    {
        var verdict = judge.JudgeGap(state.Anchor, state.AnchorValue, state.AnchorGradient, state.Constraints, target, thorough);
        state.CountPasses(verdict.Passes);
        return verdict;
    }

    /// <summary>
    /// Ends a run that can go no further and has missed its target. It is at the limit of precision only if it is shown
    /// to be near.
    /// </summary>
    public static void StopShort(ref SolverState<T> state, IGapEstimate<T> judge, double target)
    {
        double near = GapAt(NearEnough, state.AnchorValue, judge);
        if (near > target && Judge(ref state, judge, near, thorough: true).IsWithinTarget)
            state.Stop(SolverStatus.PrecisionLimit);
        else
            state.Stop(SolverStatus.Stalled, NotShown);
    }

    public void Test(ref SolverState<T> state, IGapEstimate<T> judge)
    {
        bool isLastChance = state.Status is SolverStatus.PrecisionLimit or SolverStatus.Stalled;
        double target = Target(ref state, judge);
        bool hasConverged = CanBeMet(ref state, judge) && TestTarget(ref state, judge, target, isLastChance);
        if (isLastChance && !hasConverged)
            StopShort(ref state, judge, target);
    }

    /// <summary>f − f* ≤ tolerance·f* is the same as f − f* ≤ f·tolerance/(1 + tolerance), which needs no f*.</summary>
    private static double GapAt(double tolerance, double value, IGapEstimate<T> judge) =>
        (Math.Abs(value) / (1 + (1 / tolerance))) + judge.NegligibleGap;

    private bool TestTarget(ref SolverState<T> state, IGapEstimate<T> judge, double target, bool isLastChance)
    {
        // The cheap bound often passes within a few more epochs, so wait about as long as a thorough judgement would take.
        bool isSlow = Math.Abs(state.Decrease) <= Math.Max(SlowShare * target, Precision<T>.Noise(state.AnchorValue));
        if (isSlow && _due == 0)
            _due = (FirstWait * state.Passes) + FirstWaitPasses;
        bool thorough = isLastChance || (isSlow && state.Passes >= _due && !state.IsSpent);
        var verdict = Judge(ref state, judge, target, thorough);
        if (verdict.IsWithinTarget)
            state.Stop(SolverStatus.Converged, verdict.Note);
        else if (thorough)
            _due = (LaterWait * state.Passes) + (WaitPerCost * verdict.Passes);
        return verdict.IsWithinTarget;
    }
}
