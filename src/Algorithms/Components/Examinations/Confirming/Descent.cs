namespace Composable;

/// <summary>Looks for a lower point along a probe's direction by values alone, over distances of many orders of magnitude.</summary>
internal static class Descent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The factor from one step to the next, where the objective is smooth.</summary>
    public const double Stride = 8;

    /// <summary>A search that finds no change ends this many times the variables' sizes away.</summary>
    public const double FarthestShare = 4096;

    /// <summary>A fall is followed by doubling the step, at most this often. The method does the rest.</summary>
    private const int MostDoublings = 40;

    /// <summary>Changing a step by this share changes its rounding errors, but hardly changes a true decrease.</summary>
    private const double Jitter = 1e-3;

    /// <summary>A rise is slight if it is below this share of what one variable's curvature would give.</summary>
    private const double SlightShare = 0.1;

    /// <summary>Returns a trial along the probe's direction that has fallen, if it finds one.</summary>
    public delegate Trial? Search(ref Probe<T> probe);

    public static double Farthest => FarthestShare / Probe<T>.Near;

    /// <summary>Whether a trial is lower by more than the tolerance or rounding explains. It may cost two more passes.</summary>
    public static bool IsFall(ref Probe<T> probe, Trial trial)
    {
        double gain = -trial.Rise;
        if (!(gain > probe.Faint))
            return false;

        // A fall that the gradient predicts is no news after a stall, or over a move that the stopping test has called negligible.
        bool isPromised = gain <= probe.Faint - (2 * trial.Promised);
        if (isPromised && (probe.State.Status == SolverStatus.Stalled || !IsLong(ref probe, trial.Step)))
            return false;

        // A fall off a saddle may be tiny beside f. It is no noise if the slope at the trial is downhill in proportion.
        if (!isPromised && trial.Arrived <= trial.Rise / 2)
            return true;

        return gain > probe.Negligible
            && probe.Try(trial.Step * (1 + Jitter)).Rise <= trial.Rise / 2
            && probe.Try(trial.Step * (1 - Jitter)).Rise <= trial.Rise / 2;
    }

    /// <summary>Lengthens a step that has fallen for as long as that gains, so that the method starts well clear of the old point.</summary>
    public static Trial Follow(ref Probe<T> probe, Trial fall)
    {
        for (int doublings = 0; doublings < MostDoublings && !probe.State.IsSpent; doublings++)
        {
            var next = probe.Try(2 * fall.Step);
            if (!(next.Rise < fall.Rise))
                break;

            fall = next;
        }

        return fall;
    }

    /// <summary>Searches the direction and then its opposite, and moves the anchor to a fall if there is one.</summary>
    public static Objection EitherWay(ref Probe<T> probe, Search search)
    {
        for (int side = 0; side < 2; side++)
        {
            if (search(ref probe) is { } fall)
                return probe.MoveTo(Follow(ref probe, fall));

            probe.Reverse();
        }

        return default;
    }

    /// <summary>
    /// Grows the step along a direction of little curvature until the value falls, or rises as it would along any other. A slight
    /// rise comes from the error of the direction, and a fall of higher order can still overtake it. A rise
    /// against the slope is noise.
    /// </summary>
    public static Trial? Outwards(ref Probe<T> probe)
    {
        double lowest = -probe.Noise;
        for (double step = 1; !probe.State.IsSpent; step *= Stride)
        {
            var trial = probe.Try(step);
            if (IsFall(ref probe, trial))
                return trial;

            // The valley of a line through timestamps is far longer than its variables' sizes, so a fall that grows with the step is followed.
            bool isGrowing = trial.Rise < lowest * Stride / 2;
            lowest = Math.Min(lowest, trial.Rise);
            if (step * Stride > Farthest && !isGrowing)
                break;

            bool isSlight = trial.Rise <= SlightShare * probe.UnitRise * step * step && step * Probe<T>.Near < 1;
            if (!(trial.Rise <= probe.Faint || isSlight || trial.Arrived < 0))
                break;
        }

        return null;
    }

    /// <summary>Shrinks the step from a far one until the value falls, or is that of a parabola, or no longer changes.</summary>
    public static Trial? Inwards(ref Probe<T> probe)
    {
        for (double step = Probe<T>.Far; step >= Probe<T>.Shortest && !probe.State.IsSpent; step /= Stride)
        {
            var trial = probe.Try(step);
            if (IsFall(ref probe, trial))
                return trial;

            if (step <= 1 && (trial.IsParabola(probe.Noise) || Math.Abs(trial.Rise) <= probe.Negligible))
                break;
        }

        return null;
    }

    /// <summary>Whether a step moves some variable by more than the tolerance calls negligible.</summary>
    private static bool IsLong(ref Probe<T> probe, double step)
    {
        ReadOnlySpan<T> direction = probe.Direction, anchor = probe.State.Anchor;
        for (int j = 0; j < direction.Length; j++)
        {
            if (Math.Abs(step * direction[j].ToDouble()) > probe.Tolerances.Step * Math.Abs(anchor[j].ToDouble()))
                return true;
        }

        return false;
    }
}
