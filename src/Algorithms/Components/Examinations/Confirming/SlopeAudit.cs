namespace Composable;

/// <summary>
/// Finds out why the values along a probe's direction are not those that the slopes promise. If the move was too long, the two agree
/// over a shorter one. If the anchor alone is special, as inside a guard or on a kink, they agree beside it. A wrong slope stays
/// wrong at every distance.
/// </summary>
internal static class SlopeAudit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The factor from one stretch to the next shorter.</summary>
    private const double Shrink = 4;

    /// <summary>A slope is wrong if it is off by the same amount, to this share, over this many stretches. Noise is not so steady.</summary>
    private const double Steadiness = 0.25;
    private const int SteadyStretches = 3;

    /// <summary>Shorter moves are not tried once they change the value by less than this share of what is negligible.</summary>
    private const double LeastShare = 1.0 / 16;

    /// <summary>Objects if a slope is wrong enough to matter, or if the value falls.</summary>
    /// <param name="probe">The probe, whose direction is changed.</param>
    /// <param name="reach">The longest step up to 1 over which the objective is a parabola, or 1 if none was found.</param>
    public static Objection Run(ref Probe<T> probe, out double reach)
    {
        if (FindSteadyError(ref probe, out reach) is { } stretch)
            return Accuse(ref probe, stretch);

        if (Descent<T>.EitherWay(ref probe, Descent<T>.Inwards) is { IsRaised: true } fall)
            return fall;

        return AimDownhillFromBeside(ref probe, reach) ? Descent<T>.EitherWay(ref probe, Descent<T>.Inwards) : default;
    }

    /// <summary>Halves the variables that the direction moves, keeping those whose values stray more, and aims along the last.</summary>
    public static int Blame(ref Probe<T> probe, double step)
    {
        Span<T> direction = probe.Direction, whole = probe.Scratch(0);
        direction.CopyTo(whole);
        int from = 0, to = whole.Length;
        while (to - from > 1)
        {
            int middle = from + ((to - from) / 2);
            bool isInFirst = Straying(ref probe, whole, from..middle, step) >= Straying(ref probe, whole, middle..to, step);
            (from, to) = isInFirst ? (from, middle) : (middle, to);
        }

        direction.Clear();
        direction[from] = whole[from];
        return from;
    }

    /// <summary>The objection to the variable that the probe is aimed along, with both slopes over a step.</summary>
    public static Objection Describe(ref Probe<T> probe, int variable, double step)
    {
        var trial = probe.Try(step);
        double move = step * probe.Direction[variable].ToDouble();
        double claimed = probe.State.AnchorGradient[variable].ToDouble();
        var reason = IsWritten(ref probe, variable) ? Reason.WrongSlope : Reason.UnwrittenSlope;
        return new Objection(reason, variable, claimed, claimed + (trial.Mismatch / move));
    }

    /// <summary>Walks inwards from a far step. The stretches leave the anchor out, so that a kink or a guard there does not count.</summary>
    private static Trial? FindSteadyError(ref Probe<T> probe, out double reach)
    {
        reach = 1;
        var outer = probe.Try(Probe<T>.Far * Shrink);
        double lastError = 0;
        for (int steady = 0; outer.Step >= Shrink * Probe<T>.Shortest && !probe.State.IsSpent;)
        {
            var inner = probe.Try(outer.Step / Shrink);
            var stretch = outer.Beyond(inner);
            double error = Math.Abs(stretch.Excess) > probe.Noise ? stretch.Excess / stretch.Step : 0;
            steady = error == 0 ? 0 : Math.Abs(error - lastError) <= Steadiness * Math.Abs(error) ? steady + 1 : 1;
            if (steady == SteadyStretches)
                return outer;

            if (outer.Step <= 1 && steady == 0 && stretch.IsParabola(probe.Noise))
            {
                reach = outer.Step;
                break;
            }

            if (outer.Step <= 1 && Math.Abs(outer.Rise) + Math.Abs(outer.Arrived) <= LeastShare * probe.Negligible)
                break;

            (outer, lastError) = (inner, error);
        }

        return null;
    }

    /// <summary>A slope that is a little off, as one from differences is, matters only if its variable has something to gain.</summary>
    private static Objection Accuse(ref Probe<T> probe, Trial stretch)
    {
        int variable = Blame(ref probe, stretch.Step);
        var objection = Describe(ref probe, variable, stretch.Step);
        bool hasStalled = probe.State.Status == SolverStatus.Stalled;
        return Descent<T>.EitherWay(ref probe, Descent<T>.Inwards).IsRaised || hasStalled ? objection : default;
    }

    private static double Straying(ref Probe<T> probe, ReadOnlySpan<T> whole, Range part, double step)
    {
        probe.Direction.Clear();
        whole[part].CopyTo(probe.Direction[part]);
        return whole[part].ContainsAnyExcept(T.Zero) ? double.MaxNumber(Math.Abs(probe.Try(step).Mismatch), 0) : -1;
    }

    /// <summary>The gradient beside a guard knows the way down, which a random direction along bounds may not find.</summary>
    private static bool AimDownhillFromBeside(ref Probe<T> probe, double step)
    {
        if (!probe.State.Constraints.IsActive || !probe.Try(step).IsFinite)
            return false;

        Span<T> direction = probe.Direction;
        for (int j = 0; j < direction.Length; j++)
            direction[j] = T.CopySign(direction[j], -probe.State.Gradient[j]);

        return true;
    }

    /// <summary>The gradient at the anchor is finite, so a NaN that survives was not overwritten.</summary>
    private static bool IsWritten(ref Probe<T> probe, int variable)
    {
        ref var state = ref probe.State;
        Span<T> gradient = probe.Scratch(1);
        gradient.Fill(T.NaN);
        probe.Objective.Evaluate(state.Anchor, gradient);
        state.CountPasses(1);
        return probe.Objective is ISourceTerms { SourceRows: > 0 } || !T.IsNaN(gradient[variable]);
    }
}
