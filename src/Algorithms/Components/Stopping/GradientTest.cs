using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// The test for an objective without a certificate. A small gradient ends a run by itself only where the value has
/// vanished with it. Any other run that looks finished or stuck is handed to an <see cref="Examination{T}"/>.
/// </summary>
internal struct GradientTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A line search that has not arrived after this many passes may be crawling for want of scaling.</summary>
    private const double PassesBeforeSlow = 200;

    /// <summary>The same for each variable, which keeps the examinations of a slow run to a tenth of its cost.</summary>
    private const double PassesBeforeSlowPerVariable = 10;

    /// <summary>Beside this many passes, the few that confirm a result are no longer felt.</summary>
    private const double PassesOfEasyRun = 100;

    /// <summary>A small gradient usually falls far enough by itself, so the run may first grow this many times as long.</summary>
    private const double Patience = 2;

    /// <summary>How many negligible moves from 0 a variable may be. At the minimum of xᵖ it takes p of them.</summary>
    private const double OriginSlack = 10;

    /// <summary>The value, outright and as a share of the first, at which a fall towards 0 that has no end is cut off.</summary>
    private const double Remnant = 1e-32;

    private readonly Buffer<T> _peaks;
    private readonly Buffer<T> _start;
    private readonly Tolerances<T> _tolerances;
    private Examination<T> _examination;
    private Occasion _occasion;
    private bool _isUnexamined;
    private double _startValue;
    private double _smallSince;
    private double _nextLook;
    private double _slowAt;

    public GradientTest(ref SolverState<T> state)
    {
        _peaks = state.Allocate<T>(state.Dimension);
        _start = state.Reserve<T>(state.Dimension);
        state.Point.CopyTo(_start);
        _tolerances = new Tolerances<T>(state.Options.Tolerance);
        _startValue = double.NaN;
        _smallSince = double.PositiveInfinity;
        _slowAt = PassesUntilSlow;
    }

    /// <summary>Whether <see cref="Examine"/> has anything to do.</summary>
    public readonly bool IsInDoubt => _occasion != Occasion.None;

    /// <summary>Whether some partial derivative has never been anything but 0.</summary>
    private readonly bool HasIdleEntry => _peaks.Span.Contains(T.Zero);

    private readonly double PassesUntilSlow =>
        PassesBeforeSlow + (PassesBeforeSlowPerVariable * Math.Min(_peaks.Length, LocalModel<T>.MostAxes));

    /// <summary>Ends the run if that needs no more evaluations, and otherwise notes any reason to look closer.</summary>
    public void Test(ref SolverState<T> state)
    {
        RaisePeaks(state.ProjectedGradient);
        bool isFirst = double.IsNaN(_startValue);
        if (isFirst)
            _startValue = state.AnchorValue;

        // A loop that was generated before there were examinations runs none, and has only the gradient to go by.
        _isUnexamined |= IsInDoubt;
        bool isSmall = _tolerances.IsSmall(ref state);
        if (isSmall)
            _smallSince = Math.Min(_smallSince, state.Passes);

        bool hasFallen = isSmall && HasFallen(state.ProjectedGradient);
        if (hasFallen && (_isUnexamined || HasValueVanished(ref state)))
        {
            state.Stop(SolverStatus.Converged);
            _occasion = HasIdleEntry ? Occasion.Converged : Occasion.None;
        }
        else
        {
            _occasion = FindOccasion(ref state, isFirst, isSmall, hasFallen);
        }

        state.Shared<Rescue<T>>().HasSearchFailed = false;
    }

    /// <summary>Settles the doubt that <see cref="Test"/> left, with evaluations of its own.</summary>
    public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        double before = state.Passes;
        if (_occasion != Occasion.Converged || state.Dimension <= Examination<T>.ManyDirections)
            _examination.Run(ref state, ref objective, _occasion, _tolerances);

        _occasion = Occasion.None;

        // The method gets at least twice the passes that looking at it takes.
        _nextLook = state.Passes + (2 * (state.Passes - before));
        _slowAt = state.Passes + PassesUntilSlow;

        bool isSuccess = state.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit;
        if (state.Status == SolverStatus.Stalled || (isSuccess && HasIdleEntry))
            UnwrittenEntries<T>.Check(ref state, ref objective);
    }

    private readonly Occasion FindOccasion(ref SolverState<T> state, bool isFirst, bool isSmall, bool hasFallen)
    {
        bool isStuck = state.Shared<Rescue<T>>().HasSearchFailed
            || state.Status is SolverStatus.PrecisionLimit or SolverStatus.Stalled;
        if (hasFallen && (isStuck || state.GradientNorm == 0 || IsLookDue(ref state)))
            return Occasion.GradientMet;
        if (isStuck)
            return Occasion.Stuck;
        if (state.Iterations >= state.Options.MaxIterations)
            return Occasion.None;
        bool looksOptimal = isFirst
            ? isSmall || LooksOptimal(ref state)
            : isSmall && state.Passes >= Patience * _smallSince && IsLookDue(ref state);
        if (looksOptimal)
            return Occasion.LooksOptimal;
        if (!state.Shared<Rescue<T>>().IsSearching)
            return Occasion.None;

        // The first search has gained next to nothing.
        if (state.Epochs == 2 && HasLevelledOff(ref state))
            return Occasion.LooksOptimal;

        return state.Passes >= _slowAt ? Occasion.Slow : Occasion.None;
    }

    private readonly void RaisePeaks(ReadOnlySpan<T> gradient)
    {
        Span<T> peaks = _peaks;
        ReadOnlySpan<Vector<T>> wide = MemoryMarshal.Cast<T, Vector<T>>(gradient);
        var widePeaks = MemoryMarshal.Cast<T, Vector<T>>(peaks);
        for (int j = 0; j < wide.Length; j++)
            widePeaks[j] = Vector.MaxNative(widePeaks[j], Vector.Abs(wide[j]));
        for (int j = wide.Length * Vector<T>.Count; j < gradient.Length; j++)
            peaks[j] = T.MaxNative(peaks[j], T.Abs(gradient[j]));
    }

    private readonly bool HasFallen(ReadOnlySpan<T> gradient)
    {
        for (int j = 0; j < gradient.Length; j++)
        {
            if (Math.Abs(gradient[j].ToDouble()) > _tolerances.Gradient * _peaks[j].ToDouble())
                return false;
        }

        return true;
    }

    /// <summary>The change of value, to first order, if each variable moved by its own size.</summary>
    private static double Leverage(ref SolverState<T> state)
    {
        ReadOnlySpan<T> gradient = state.ProjectedGradient, point = state.Anchor;
        double sum = 0;
        for (int j = 0; j < gradient.Length; j++)
            sum += Math.Abs(gradient[j].ToDouble() * point[j].ToDouble());

        return sum;
    }

    /// <summary>Whether the value is 0 but for a negligible move, with no need of a Newton step to confirm it.</summary>
    private readonly bool HasValueVanished(ref SolverState<T> state)
    {
        // A long run points to a narrow valley, along which a tiny value can still be far from the minimum.
        double share = state.Dimension > Examination<T>.ManyDirections ? _tolerances.Step
            : state.Passes <= PassesOfEasyRun ? _tolerances.Gradient
            : 0;
        double value = Math.Abs(state.AnchorValue);
        double remnant = Remnant * Math.Min(1, Math.Abs(_startValue));
        return value <= remnant || value <= share * Leverage(ref state) || value <= LeverageAtOrigin(ref state);
    }

    /// <summary>A variable whose best value is 0 has no size of its own, so a negligible move is a share of its start.</summary>
    private readonly double LeverageAtOrigin(ref SolverState<T> state)
    {
        double sum = 0;
        for (int j = 0; j < state.Dimension; j++)
        {
            double negligible = _tolerances.StepAtOrigin * Math.Abs(_start[j].ToDouble());
            if (Math.Abs(state.Anchor[j].ToDouble()) <= OriginSlack * negligible)
                sum += negligible * Math.Abs(state.ProjectedGradient[j].ToDouble());
        }

        return sum;
    }

    /// <summary>While the value still falls and is not near 0, a look could only show that the run must go on.</summary>
    private readonly bool IsLookDue(ref SolverState<T> state) =>
        state.Passes >= _nextLook && (HasLevelledOff(ref state) || IsNearZero(ref state));

    private readonly bool HasLevelledOff(ref SolverState<T> state) =>
        Math.Abs(state.Decrease) <= _tolerances.Gradient * Math.Abs(state.AnchorValue);

    private readonly bool IsNearZero(ref SolverState<T> state) =>
        state.AnchorValue != 0 && Math.Abs(state.AnchorValue) < _tolerances.Step * Leverage(ref state);

    /// <summary>Whether the slopes are tiny beside the value, or the value beside them, as at a minimum of 0.</summary>
    private readonly bool LooksOptimal(ref SolverState<T> state)
    {
        // A variable at 0 has no size, so it counts as one of size 1.
        double leverage = Leverage(ref state);
        for (int j = 0; j < state.Dimension && leverage < _tolerances.Step * Math.Abs(state.AnchorValue); j++)
            leverage += state.Anchor[j] == T.Zero ? Math.Abs(state.ProjectedGradient[j].ToDouble()) : 0;

        return leverage < _tolerances.Step * Math.Abs(state.AnchorValue) || IsNearZero(ref state);
    }
}
