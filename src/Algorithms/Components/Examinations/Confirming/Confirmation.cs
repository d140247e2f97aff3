namespace Composable;

/// <summary>
/// Checks a run that is about to end. The stopping tests trust the derivatives. This compares them with the objective's values,
/// compares those with the method that it was generated from, and searches for saddles and plateaus, where the gradient is 0 too.
/// </summary>
internal struct Confirmation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A sum of this many rows gets smaller allowances: its passes are costly, and so much data is seldom exactly symmetric.</summary>
    private const int ManyRows = 8000;

    /// <summary>The allowance of a search is SearchPasses + SearchShare·(passes so far), since a long run suggests poor conditioning.</summary>
    private const double SearchPasses = 12, SearchShare = 0.4;

    /// <summary>A large sum gets this share of every allowance.</summary>
    private const double ShareOfLargeSum = 0.25;

    /// <summary>The multiples of the allowance for variables that are tied, still or idle. <see cref="Role"/> defines those.</summary>
    private const double ForTied = 3, ForStill = 16, ForIdle = 12;

    /// <summary>The multiple for following a valley, which takes a few solves where a search takes one.</summary>
    private const double ForValley = 4;

    /// <summary>A large sum's curvature is taken from this many rows for each variable, if those are a small share of all.</summary>
    private const int RowsPerVariable = 50, FewestRows = 1000, RowsPerSampled = 8;

    /// <summary>Random signs leave the saddle of a product with a chance of a half, so these many directions seldom all fail.</summary>
    private const int Nudges = 12;

    /// <summary>A search finds one of the directions without curvature at random, and f may not fall along it, so it is repeated.</summary>
    private const int MostAttempts = 4;

    private ProbeRoom<T> _room;
    private SpreadRows<T> _sample;
    private bool _isFarDownValley;

    /// <summary>Leaves the status as it is, or stops the run with an objection, or sends it on. Returns the reason.</summary>
    /// <param name="state">The run.</param>
    /// <param name="objective">Its objective.</param>
    /// <param name="start">Its first point.</param>
    /// <param name="guess">The curvature at the anchor as the method sees it, if that is positive in every direction.</param>
    public Reason Run(ref SolverState<T> state, IObjective<T> objective, ReadOnlySpan<T> start, CurvatureNote guess)
    {
        var source = objective as ISourceTerms;
        var objection = source is null ? default : Audit(ref state, source);
        if (!objection.IsRaised)
            objection = Explore(ref state, objective, start, guess);
        if (!objection.IsRaised && _isFarDownValley && state.Status != SolverStatus.Stalled)
            objection = new Objection(Reason.Cancelling);

        state.ReturnToAnchor();
        if (objection.Reason is Reason.LowerPoint or Reason.Unfinished)
            state.Resume();
        else if (objection.IsRaised)
            state.Stop(objection.Status, objection.Cause, objection.Describe(isGenerated: source is { SourceRows: > 0 }));

        return objection.Reason;
    }

    /// <summary>The least change that counts where the value has fallen to 0: the rounding error of the first value.</summary>
    private static double Floor(ref SolverState<T> state) => Precision<T>.Noise(Math.Min(1, Math.Abs(state.StartValue)));

    private static bool IsLarge(IObjective<T> objective) => objective is IFiniteSum<T> { Rows: >= ManyRows };

    /// <summary>Tries a far move downhill along the probe's direction, where a third derivative or a step function can lower the value.</summary>
    private static Objection LookFar(ref Probe<T> probe)
    {
        if (Vectors.Dot<T>(probe.State.ProjectedGradient, probe.Direction) > 0)
            probe.Reverse();

        var trial = probe.Try(Probe<T>.Far);
        if (Math.Abs(trial.Excess) > probe.Faint && SlopeAudit<T>.Run(ref probe, out _) is var objection)
            return objection;

        return Descent<T>.IsFall(ref probe, trial) ? probe.MoveTo(Descent<T>.Follow(ref probe, trial)) : default;
    }

    /// <summary>A product of four zeros or more has no curvature, and falls only for the right signs.</summary>
    private static Objection Nudge(ref Probe<T> probe)
    {
        for (int nudges = 0; nudges < Nudges; nudges++)
        {
            probe.Aim(Role.Still);
            if (Descent<T>.Outwards(ref probe) is { } fall)
                return probe.MoveTo(Descent<T>.Follow(ref probe, fall));
        }

        return default;
    }

    private static Objection Audit(ref SolverState<T> state, ISourceTerms source)
    {
        var constraints = state.Constraints;
        double floor = Floor(ref state);
        var audit = new SourceAudit<T>(source, state.Anchor, constraints.Lower, constraints.Upper) { Floor = floor, Seed = state.Options.Seed };
        return audit.Run(state.AnchorValue - constraints.Penalty(state.Anchor));
    }

    private Objection Explore(ref SolverState<T> state, IObjective<T> objective, ReadOnlySpan<T> start, CurvatureNote guess)
    {
        if (_room.Roles.Length == 0)
            _room = new ProbeRoom<T>(ref state);

        double allowance = (SearchPasses + (SearchShare * state.Passes)) * (IsLarge(objective) ? ShareOfLargeSum : 1);
        var probe = new Probe<T>(ref state, objective, in _room, Floor(ref state));
        if (GuidedSurvey<T>.Confirms(ref probe, guess))
            return default;

        var objection = NearSurvey<T>.Run(ref probe, start, state.StartValue);
        if (!objection.IsRaised && state.Status != SolverStatus.Stalled)
            objection = SearchSaddles(ref probe, start, allowance);
        if (!objection.IsRaised)
            objection = PlateauSearch<T>.Run(ref probe, start, ForIdle * allowance);

        bool isCutShort = state.IsSpent && state.Status != SolverStatus.Stalled && objection.Reason is Reason.None or Reason.Flat;
        return isCutShort ? new Objection(Reason.Unfinished) : objection;
    }

    /// <summary>Searches the variables that show signs of a symmetry at length, and then all of them as far as the allowance goes.</summary>
    private Objection SearchSaddles(ref Probe<T> probe, ReadOnlySpan<T> start, double allowance)
    {
        int curved = probe.Count(Role.Curved);
        if (curved == 0)
            return default;

        bool hasStill = Symmetry<T>.MarkStill(ref probe, start);
        int suspects = curved > SaddleSearch<T>.FewVariables ? Symmetry<T>.MarkTied(ref probe, start) : hasStill ? curved : 0;
        var search = new SaddleSearch<T>(ref probe, DrawRows(ref probe));
        var bending = Bending.Positive;
        if (suspects > 0)
        {
            var group = suspects == curved ? Role.Curved : Role.Still | Role.Tied;
            double end = probe.State.Passes + ((hasStill ? ForStill : ForTied) * allowance);
            for (int attempts = 0; attempts < (hasStill ? MostAttempts : 1) && probe.State.Passes < end; attempts++)
            {
                bending = search.Run(ref probe, group, end - probe.State.Passes);
                if (bending == Bending.Positive || (bending == Bending.Unknown && !hasStill))
                    break;
                if (Descent<T>.EitherWay(ref probe, Descent<T>.Outwards) is { IsRaised: true } broken)
                    return broken;
            }

            if (hasStill && bending != Bending.Positive && Nudge(ref probe) is { IsRaised: true } nudged)
                return nudged;
        }

        if (suspects < curved)
            bending = search.Run(ref probe, Role.Curved, allowance);

        bool isFlat = bending == Bending.NotPositive;
        var objection = isFlat && suspects < curved ? Descent<T>.EitherWay(ref probe, Descent<T>.Outwards) : LookFar(ref probe);
        if (!isFlat || objection.IsRaised)
            return objection;

        var valley = new ValleySearch<T>(ref probe, search, ForValley * allowance);
        objection = valley.Run(ref probe);
        _isFarDownValley |= valley.HasGoneFar;
        return objection;
    }

    private Batch<T> DrawRows(scoped ref Probe<T> probe)
    {
        long count = Math.Max(FewestRows, (long)RowsPerVariable * probe.Roles.Length);
        bool isStreamed = probe.Objective is IRowPlacement { Placement: RowPlacement.Streamed };
        if (probe.Objective is not IFiniteSum<T> sum || sum.Rows < RowsPerSampled * count || isStreamed)
            return default;

        if (_sample.Capacity == 0)
            _sample = new SpreadRows<T>(ref probe.State, (int)count);

        return _sample.Draw(ref probe.Random, (int)count, sum.Rows);
    }
}
