namespace Composable;

/// <summary>
/// Holds values against slopes over short random moves. On the way it gives each variable its role, and a unit in which all have
/// about the same curvature, so that no stiff one hides the others from the probes that follow.
/// </summary>
internal static class NearSurvey<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Coupling to stiffer variables inflates a measured curvature, so each round only halves the error in log(unit).</summary>
    private const int MostRounds = 10;

    /// <summary>Beyond its plain size a unit grows by at most this power of 2 in a round, and a new move then checks it.</summary>
    private const int MostGrowth = 12;

    /// <summary>Units that changed by no more than this power of 2 need no check.</summary>
    private const int TrustedChange = 5;

    /// <summary>The same for many unlike variables, and near walls, which differences around the last move must not reach.</summary>
    private const int StrictlyTrustedChange = 2;

    /// <summary>A random move measures curvature roughly, so units that are all within this power of 2 of their mean are made equal.</summary>
    private const int Alike = 3;

    /// <summary>A variable below this share of its start may be on its way to 0, and then its value is not its size.</summary>
    private const double Vanished = 1e-4;

    /// <summary>A variable that started at 0 and is still below this has most likely been moved by rounding errors only.</summary>
    private const double Dust = 1e-10;

    /// <summary>The objective's scale is its value, or this share of the first where it has fallen to about 0.</summary>
    private const double ShareOfStart = 0.01;

    /// <summary>Units that would have to shrink by more than this power of 2 show a value that is 0 by chance, and no scale.</summary>
    private const int MostShrinking = 16;

    /// <summary>A unit spans at least this many of the shortest moves, so that differences within it keep some digits.</summary>
    private const double LeastUnit = 16;

    /// <summary>A unit leaves room between the walls for a move either way and for the differences taken around it.</summary>
    private const double ShareOfRoom = 0.25;

    /// <summary>How well the values of a move have matched a parabola.</summary>
    private enum Match
    {
        Close,
        Rough,
        WhenShorter,
    }

    /// <summary>If there is no objection, the state's point is left a near move from the anchor, or at it if none is finite.</summary>
    public static Objection Run(ref Probe<T> probe, ReadOnlySpan<T> start, double startValue)
    {
        double scale = Math.Max(Math.Abs(probe.State.AnchorValue), ShareOfStart * Math.Abs(startValue));
        var present = AssignRoles(ref probe, start, out bool hasGuessed);
        if (hasGuessed && IsViolent(ref probe, scale))
            UseOwnSizes(ref probe);
        if ((present & Role.Held) != 0 && Check(ref probe, Role.Held, out _) is { IsRaised: true } held)
            return held;

        for (int round = 0; round < MostRounds && (present & Role.Free) != 0; round++)
        {
            if (Check(ref probe, Role.Free, out var match) is { IsRaised: true } objection)
                return objection;

            // Units that grew and then had to shrink would only go back and forth in further rounds.
            if ((round > 0 && match == Match.WhenShorter) || round == MostRounds - 1)
                break;

            // One move may all but miss a fault by chance, so a rough match needs a second.
            if (!Balance(ref probe, scale) && (round > 0 || match == Match.Close))
                break;
        }

        return default;
    }

    /// <summary>The unit of a variable whose curvature tells nothing of its size.</summary>
    public static double PlainUnit(T value) => Probe<T>.Near * (Math.Abs(value.ToDouble()) < Probe<T>.Near ? 1 : Math.Abs(value.ToDouble()));

    /// <summary>Sets a unit, or the longest that the variable's walls allow.</summary>
    public static void SetUnit(ref Probe<T> probe, int variable, double unit)
    {
        ref var state = ref probe.State;
        if (state.Constraints.IsActive)
        {
            var (low, high) = state.Constraints.Walls(variable, state.Anchor[variable]);
            unit = Math.Min(unit, ShareOfRoom * (high - low).ToDouble());
        }

        probe.Units[variable] = unit.To<T>();
    }

    private static Role AssignRoles(ref Probe<T> probe, ReadOnlySpan<T> start, out bool hasGuessed)
    {
        hasGuessed = false;
        ref var state = ref probe.State;
        ReadOnlySpan<T> anchor = state.Anchor;
        var present = Role.None;
        for (int j = 0; j < anchor.Length; j++)
        {
            double value = Math.Abs(anchor[j].ToDouble()), first = Math.Min(Math.Abs(start[j].ToDouble()), 1);
            double size = value < Vanished * first ? first : first == 0 && value < Dust ? 1 : value;
            hasGuessed |= size != value && IsSize(value);
            SetUnit(ref probe, j, Probe<T>.Near * (IsSize(size) ? size : 1));
            probe.Roles[j] = probe.Units[j] == T.Zero ? Role.None : state.Constraints.IsActive && IsPressed(ref probe, j) ? Role.Held : Role.Free;
            present |= probe.Roles[j];
        }

        return present;
    }

    /// <summary>Whether a number is large enough for moves that are a small share of it.</summary>
    private static bool IsSize(double size) => T.IsNormal((size * Precision<T>.Epsilon).To<T>());

    /// <summary>Whether a near move changes the value by all of its scale. Then a variable that was taken for 0 is one in tiny units.</summary>
    private static bool IsViolent(ref Probe<T> probe, double scale)
    {
        if (scale < Dust)
            return false;

        probe.Aim(Role.Free);
        return !(Math.Abs(probe.Try(1).Rise) < scale);
    }

    private static void UseOwnSizes(ref Probe<T> probe)
    {
        for (int j = 0; j < probe.Units.Length; j++)
        {
            double value = Math.Abs(probe.State.Anchor[j].ToDouble());
            if (IsSize(value))
                SetUnit(ref probe, j, Probe<T>.Near * value);
        }
    }

    /// <summary>On a wall, a variable whose slope is within the tolerance may still be on a saddle.</summary>
    private static bool IsPressed(ref Probe<T> probe, int variable)
    {
        ref var state = ref probe.State;
        var (left, right) = state.Constraints.Slopes(variable, state.Anchor[variable]);
        T slope = state.AnchorGradient[variable];
        return T.Min(-(slope + left), slope + right).ToDouble() > probe.Tolerances.Gradient;
    }

    private static Objection Check(ref Probe<T> probe, Role group, out Match match)
    {
        probe.Aim(group);
        var trial = probe.Try(1);
        match = trial.IsCloseParabola(probe.Noise) ? Match.Close : Match.Rough;
        if (trial.IsParabola(probe.Noise))
            return Descent<T>.IsFall(ref probe, trial) ? probe.MoveTo(Descent<T>.Follow(ref probe, trial)) : default;

        // The anchor may be on the edge of the objective's domain.
        if (!trial.IsFinite && !probe.State.Constraints.IsActive)
            probe.Reverse();

        var objection = SlopeAudit<T>.Run(ref probe, out double reach);
        if (objection.IsRaised || group == Role.Held)
            return objection;

        match = reach < 1 ? Match.WhenShorter : Match.Rough;
        Vectors.Scale<T>(probe.Units, reach, probe.Units);
        probe.Aim(group);
        if (!probe.Try(1).IsFinite)
            probe.State.ReturnToAnchor();

        return default;
    }

    /// <summary>Evens the curvatures by changing units, after the evaluated move. Returns whether they need another check.</summary>
    private static bool Balance(ref Probe<T> probe, double scale)
    {
        Span<T> curvatures = probe.Scratch(0);
        curvatures.Clear();
        RaiseCurvatures(ref probe, curvatures);
        int? common = Classify(ref probe, curvatures);

        // The saddle search needs good units for many variables, so a second move guards against terms that cancelled in the first.
        bool isCareful = common is null && probe.Count(Role.Curved) > SaddleSearch<T>.FewVariables;
        if (isCareful)
        {
            probe.Aim(Role.Free);
            if (!probe.Try(1).IsFinite)
            {
                probe.State.ReturnToAnchor();
                return false;
            }

            RaiseCurvatures(ref probe, curvatures);
            common = Classify(ref probe, curvatures);
        }

        bool isStrict = (isCareful && common is null) || probe.State.Constraints.IsActive;
        return SetUnits(ref probe, curvatures, common, scale) > (isStrict ? StrictlyTrustedChange : TrustedChange);
    }

    private static void RaiseCurvatures(ref Probe<T> probe, Span<T> curvatures)
    {
        ReadOnlySpan<T> before = probe.State.AnchorGradient, after = probe.State.Gradient, move = probe.Direction;
        for (int j = 0; j < curvatures.Length; j++)
        {
            if (move[j] != T.Zero)
                curvatures[j] = T.MaxNative(curvatures[j], T.Abs((after[j] - before[j]) / move[j]));
        }
    }

    /// <summary>The power of 2 of the length over which a curvature changes the value by about 1.</summary>
    private static int Length(T curvature) => -(Math.ILogB(Math.Clamp(curvature.ToDouble(), double.Epsilon, double.MaxValue)) >> 1);

    /// <summary>Tells idle variables from curved ones, and returns the length that the latter have in common, if they do.</summary>
    private static int? Classify(ref Probe<T> probe, ReadOnlySpan<T> curvatures)
    {
        ReadOnlySpan<T> anchor = probe.State.Anchor, slopes = probe.State.ProjectedGradient;
        long sum = 0;
        int count = 0, least = int.MaxValue, most = int.MinValue;
        for (int j = 0; j < curvatures.Length; j++)
        {
            if ((probe.Roles[j] & Role.Free) == 0)
                continue;

            double size = Math.Max(Math.Abs(anchor[j].ToDouble()), 1);
            bool isIdle = (Math.Abs(slopes[j].ToDouble()) + (curvatures[j].ToDouble() * size)) * size <= probe.Noise;
            probe.Roles[j] = Role.Free | (isIdle ? Role.Idle : Role.Curved);
            if (isIdle || curvatures[j] == T.Zero)
                continue;

            int length = Length(curvatures[j]);
            sum += length;
            count++;
            (least, most) = (Math.Min(least, length), Math.Max(most, length));
        }

        int typical = count == 0 ? 0 : (int)Math.Round((double)sum / count);
        return count == 0 || (most - typical <= Alike && typical - least <= Alike) ? typical : null;
    }

    /// <summary>
    /// The stiffest variable keeps its unit, unless that changes the value by much of its scale, as a share of a date does, or by
    /// too little to see. Returns the greatest power of 2 by which a unit has changed.
    /// </summary>
    private static int SetUnits(ref Probe<T> probe, ReadOnlySpan<T> curvatures, int? common, double scale)
    {
        int Evened(T curvature) => common ?? Length(curvature);

        Span<T> units = probe.Units;
        int stiffest = int.MinValue, changed = 0;
        for (int j = 0; j < units.Length; j++)
        {
            if ((probe.Roles[j] & Role.Curved) != 0 && curvatures[j] != T.Zero)
                stiffest = Math.Max(stiffest, Math.ILogB(units[j].ToDouble()) - Evened(curvatures[j]));
        }

        int gentle = Math.ILogB(Math.Max(Probe<T>.Near * scale, double.Epsilon)) >> 1;
        int visible = Math.ILogB(Math.Max(probe.Noise / Probe<T>.Near, double.Epsilon)) >> 1;
        if (stiffest < Math.Min(visible, gentle))
            stiffest = Math.Min(visible, gentle);
        else if (stiffest > gentle && stiffest - gentle <= MostShrinking)
            stiffest = gentle;

        for (int j = 0; j < units.Length; j++)
        {
            if ((probe.Roles[j] & Role.Free) == 0)
                continue;

            // A move that is tiny only because its variable is may have been lost in rounding.
            int before = Math.ILogB(units[j].ToDouble());
            int most = Math.Max(before + MostGrowth, Math.ILogB(PlainUnit(probe.State.Anchor[j])));
            bool isMeasured = (probe.Roles[j] & Role.Curved) != 0 && curvatures[j] != T.Zero;
            double unit = isMeasured ? Math.ScaleB(1, Math.Min(Evened(curvatures[j]) + stiffest, most))
                : PlainUnit(probe.State.Anchor[j]);
            double least = LeastUnit * Probe<T>.Shortest * Probe<T>.Near * Math.Abs(probe.State.Anchor[j].ToDouble());
            SetUnit(ref probe, j, Math.Max(unit, least));
            changed = Math.Max(changed, Math.Abs(Math.ILogB(units[j].ToDouble()) - before));
        }

        return changed;
    }
}
