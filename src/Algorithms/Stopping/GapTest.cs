namespace Composable;

/// <summary>Asks the objective whether (f − f*)/f* is within the tolerance, and rations the thorough judgements, which cost passes.</summary>
internal struct GapTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double DefaultTolerance = 1e-6;

    /// <summary>The passes before which no thorough judgement is due, or 0 until progress first becomes slow.</summary>
    private double _due;

    public void Test(ref SolverState<T> state, IGapEstimate<T> judge)
    {
        // f − f* ≤ tolerance·f* is the same as f − f* ≤ f·tolerance/(1 + tolerance), which needs no f*.
        double tolerance = state.Options.Tolerance ?? DefaultTolerance;
        double target = (Math.Abs(state.AnchorValue) / (1 + (1 / tolerance))) + judge.NegligibleGap;

        // Values cannot be told apart more finely than they are rounded. Only a value or a gradient of zero meets such a tolerance.
        if (tolerance < Precision<T>.Epsilon && Math.Abs(state.AnchorValue) > judge.NegligibleGap && state.GradientNorm > 0)
            return;

        // The cheap bound often passes within a few more epochs, so wait about as long as a thorough judgement would take.
        bool isSlow = Math.Abs(state.Decrease) <= Math.Max(0.01 * target, Precision<T>.Noise(state.AnchorValue));
        if (isSlow && _due == 0)
            _due = (1.25 * state.Passes) + 2;

        bool isLastChance = state.Status is SolverStatus.PrecisionLimit or SolverStatus.Stalled;
        bool thorough = isLastChance || (isSlow && state.Passes >= _due && !state.IsSpent);
        var verdict = judge.JudgeGap(state.Anchor, state.AnchorValue, state.AnchorGradient, state.Constraints, target, thorough);
        state.CountPasses(verdict.Passes);
        if (verdict.IsWithinTarget)
            state.Stop(SolverStatus.Converged, verdict.Note);
        else if (thorough)
            _due = (1.1 * state.Passes) + (2 * verdict.Passes);
    }
}
