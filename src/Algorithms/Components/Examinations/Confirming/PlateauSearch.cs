namespace Composable;

/// <summary>
/// Moves the variables that have neither slope nor curvature until the value changes. They may be on a plateau, inside a guard or
/// on a stair, and slopes cannot tell any of those from a minimum.
/// </summary>
internal static class PlateauSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The first move, as a share of the variables' sizes.</summary>
    private const double FirstShare = 1.0 / 64;

    /// <summary>The factor between steps. It is finer where every variable is flat, since the run stalls unless a dip is hit.</summary>
    private const double Growth = 4, FineGrowth = 1.25;

    /// <summary>Random signs leave the saddle of a product with a chance of a half, so these many directions seldom all fail.</summary>
    private const int Directions = 12;

    /// <summary>Up to this many variables are also moved one by one, since the rise from one can hide the fall from another.</summary>
    private const int MostSingles = 8;

    /// <summary>The trials that narrow down where a plateau ends, and those for a dip that a slope on its far side has shown.</summary>
    private const int EdgeTrials = 16, DipTrials = 32;

    /// <summary>The bisections after which a fall without any slope is taken for a jump.</summary>
    private const int JumpTrials = 16;

    /// <summary>A level trial next to the anchor, from which a bisection starts by halves.</summary>
    private static Trial Tiny => new(double.Epsilon, 0, 0, 0);

    /// <summary>Objects if the value falls, or if no variable at all changes it.</summary>
    /// <param name="probe">The probe, after a survey.</param>
    /// <param name="start">The run's first point.</param>
    /// <param name="allowance">The passes after which no further direction is begun.</param>
    public static Objection Run(ref Probe<T> probe, ReadOnlySpan<T> start, double allowance)
    {
        int count = probe.Count(Role.Idle);
        if (count == 0)
            return default;

        double end = probe.State.Passes + allowance;
        bool isAllFlat = probe.Count(Role.Curved | Role.Held) == 0;
        probe.Aim(Role.Idle);
        var objection = Search(ref probe, isAllFlat ? FineGrowth : Growth, out bool hasChanged);
        if (!objection.IsRaised && LiftUnits(ref probe))
        {
            probe.Aim(Role.Idle);
            objection = Search(ref probe, Growth, out bool changes);
            hasChanged |= changes;
        }

        if (!objection.IsRaised)
            objection = LookBack(ref probe, start, isSingly: count <= MostSingles, ref hasChanged);
        if (objection.IsRaised || (!hasChanged && !isAllFlat))
            return objection;

        for (int j = 0; j < probe.Roles.Length && count is > 1 and <= MostSingles && !objection.IsRaised; j++)
        {
            if ((probe.Roles[j] & Role.Idle) == 0)
                continue;

            probe.AimAlong(j);
            objection = Search(ref probe, Growth, out bool changes);
            hasChanged |= changes;
        }

        for (int k = 1; k < Directions && count > 1 && probe.State.Passes < end && !objection.IsRaised; k++)
        {
            probe.Aim(Role.Idle);
            objection = Search(ref probe, Growth, out bool changes);
            hasChanged |= changes;
        }

        return hasChanged ? objection : new Objection(Reason.Flat);
    }

    /// <summary>A small variable may be an ordinary one that happens to be near 0. Gives each such the size 1, and says if there is any.</summary>
    private static bool LiftUnits(ref Probe<T> probe)
    {
        bool hasAny = false;
        for (int j = 0; j < probe.Roles.Length; j++)
        {
            T unit = probe.Units[j];
            if ((probe.Roles[j] & Role.Idle) != 0 && unit.ToDouble() < Probe<T>.Near)
                NearSurvey<T>.SetUnit(ref probe, j, Probe<T>.Near);

            hasAny |= probe.Units[j] > unit;
        }

        return hasAny;
    }

    /// <summary>
    /// A long step may have carried a variable over a dip and onto the plateau, so the way back to its start is searched. For one
    /// that started there, it is the way to 0. If the slope there leads on, so does the search.
    /// </summary>
    private static Objection LookBack(ref Probe<T> probe, ReadOnlySpan<T> start, bool isSingly, ref bool hasChanged)
    {
        DrawIn(ref probe, start);
        Span<T> direction = probe.Direction;
        direction.Clear();
        for (int j = 0; j < direction.Length; j++)
        {
            if ((probe.Roles[j] & Role.Idle) != 0)
                direction[j] = (start[j] == probe.State.Anchor[j] ? T.Zero : start[j]) - probe.State.Anchor[j];
            if (isSingly ? direction[j] == T.Zero : j < direction.Length - 1)
                continue;

            var trial = probe.Try(1);
            hasChanged |= Math.Abs(trial.Rise) > probe.Noise;
            var fall = Descent<T>.IsFall(ref probe, trial) ? trial
                : IsBeyond(ref probe, default, trial) ? FindDip(ref probe, Tiny, trial)
                : trial.Arrived < 0 ? Cross(ref probe, trial, Growth, ref hasChanged)
                : null;
            if (fall is { } found)
                return Leave(ref probe, found);

            direction[j] = T.Zero;
        }

        return default;
    }

    /// <summary>Moves idle variables that a long step took far away back towards their start, if f and its gradient stay the same.</summary>
    private static void DrawIn(ref Probe<T> probe, ReadOnlySpan<T> start)
    {
        ref var state = ref probe.State;
        state.ReturnToAnchor();
        for (int j = 0; j < start.Length; j++)
        {
            T reach = Descent<T>.FarthestShare.To<T>() * T.Max(T.Abs(start[j]), T.One);
            if ((probe.Roles[j] & Role.Idle) != 0)
                state.Point[j] = T.Clamp(state.Anchor[j], start[j] - reach, start[j] + reach);
        }

        bool isSame = !state.Point.SequenceEqual(state.Anchor) && probe.TryEvaluate(default)
            && state.Value == state.AnchorValue && state.Gradient.SequenceEqual(state.AnchorGradient);
        if (isSame)
            state.TryMoveAnchor();
    }

    private static Objection Search(ref Probe<T> probe, double growth, out bool hasChanged)
    {
        hasChanged = false;
        for (int side = 0; side < 2; side++)
        {
            if (Cross(ref probe, level: default, growth, ref hasChanged) is { } fall)
                return Leave(ref probe, fall);

            probe.Reverse();
        }

        return default;
    }

    /// <summary>Grows the step until the value falls, which is returned, or rises. A step may pass over a dip, so that is looked for.</summary>
    private static Trial? Cross(ref Probe<T> probe, Trial level, double growth, ref bool hasChanged)
    {
        double first = level.Step > 0 ? growth * level.Step : FirstShare / Probe<T>.Near;
        for (double step = first; step <= Descent<T>.Farthest && !probe.State.IsSpent; step *= growth)
        {
            var trial = probe.Try(step);
            hasChanged |= Math.Abs(trial.Rise) > probe.Noise;
            if (Descent<T>.IsFall(ref probe, trial))
                return trial;

            if (level.Arrived <= 0 && IsBeyond(ref probe, level, trial) && FindDip(ref probe, level, trial) is { } dip)
            {
                hasChanged = true;
                return dip;
            }

            if (!(trial.Rise <= probe.Faint))
                break;

            level = trial;
        }

        return null;
    }

    /// <summary>Whether any dip after a level trial lies before this one. Slopes tell that long before values do.</summary>
    private static bool IsBeyond(ref Probe<T> probe, Trial level, Trial trial) =>
        !(trial.Rise <= probe.Faint) || trial.Arrived > 0 || (trial.Arrived == 0 && level.Arrived < 0);

    private static Trial? FindDip(ref Probe<T> probe, Trial level, Trial beyond)
    {
        for (int trials = 0; trials < (beyond.Rise <= probe.Faint ? DipTrials : EdgeTrials) && !probe.State.IsSpent; trials++)
        {
            // Without a level step, nothing tells the order of magnitude.
            var trial = probe.Try(level.Step == 0 ? beyond.Step / Descent<T>.Stride : (level.Step + beyond.Step) / 2);
            if (Descent<T>.IsFall(ref probe, trial))
                return trial;

            (level, beyond) = IsBeyond(ref probe, level, trial) ? (level, trial) : (trial, beyond);
        }

        return null;
    }

    /// <summary>The method can go on only if there is a slope somewhere on the way down.</summary>
    private static Objection Leave(ref Probe<T> probe, Trial fall)
    {
        if (HasSlope(ref probe, fall))
            return probe.MoveTo(Descent<T>.Follow(ref probe, Trim(ref probe, fall)));

        int variable = SlopeAudit<T>.Blame(ref probe, fall.Step);
        return SlopeAudit<T>.Describe(ref probe, variable, fall.Step);
    }

    /// <summary>Drops from the direction the variables that add nothing to a fall, since it may carry them further onto their plateaus.</summary>
    private static Trial Trim(ref Probe<T> probe, Trial fall)
    {
        Span<T> direction = probe.Direction, whole = probe.Scratch(0);
        direction.CopyTo(whole);
        probe.Try(fall.Step);
        for (int j = 0; j < direction.Length; j++)
        {
            if (Math.Abs(fall.Step * (direction[j] * probe.State.Gradient[j]).ToDouble()) <= probe.Noise)
                direction[j] = T.Zero;
        }

        var trimmed = probe.Try(fall.Step);
        if (trimmed.Rise <= fall.Rise / 2)
            return trimmed;

        whole.CopyTo(direction);
        return fall;
    }

    private static bool HasSlope(ref Probe<T> probe, Trial fall)
    {
        double level = 0, low = fall.Step;
        var trial = fall;
        for (int trials = 0; trials < JumpTrials && trial.Arrived == 0; trials++)
        {
            trial = probe.Try((level + low) / 2);
            (level, low) = trial.Rise < fall.Rise / 2 ? (level, trial.Step) : (trial.Step, low);
        }

        return trial.Arrived != 0;
    }
}
