namespace Composable;

/// <summary>
/// Settles a doubt by a Newton step whose curvature is measured afresh, so that it depends neither on units nor on what the run has
/// learnt. If the step finds a better point, the run goes on from there with its variables rescaled. If not, the decrease that it
/// promised tells convergence from rounding and from a wrong gradient. The objective's values must then confirm the result.
/// </summary>
[Component(Slot.Examination, typeof(NewtonExamination<>), "a measured Newton step, confirmed by values", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NewtonExaminationAttribute : Attribute;

/// <summary>The component behind <see cref="NewtonExaminationAttribute"/>.</summary>
public struct NewtonExamination<T> : IExamination<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The directions that confirm a gradient which has met the tolerance. Few, so that easy problems stay cheap.
    /// </summary>
    private const int FewDirections = 3;

    /// <summary>The directions to measure on any other occasion.</summary>
    private const int ManyDirections = 20;

    /// <summary>A long run suggests a hard problem, and earns one more direction for this many passes.</summary>
    private const int PassesPerDirection = 12;

    /// <summary>Enough trials to grow or shrink a step by many orders of magnitude.</summary>
    private const int MostTrials = 25;

    /// <summary>The trials of a search whose promised decrease is within rounding, where more would tell nothing.</summary>
    private const int FewTrials = 3;

    /// <summary>A step along negative curvature that gains only if cut below this share rests on rounding error, and is dropped.</summary>
    private const double ShortestEscape = 1e-3;

    /// <summary>The steps in a row that may neither lower the value nor clearly cut the promise.</summary>
    private const int MostIdleSteps = 2;

    /// <summary>Newton steps that converge cut the promise by at least this factor.</summary>
    private const double LeastPromiseCut = 4;

    /// <summary>The most Newton steps in one examination. It takes another only after a step that was nearly negligible.</summary>
    private const int MostRounds = 4;

    /// <summary>
    /// A partial model rescales a slow run only if its step gained this many times as much a pass as the last epoch.
    /// </summary>
    private const double ClearlyFaster = 10;

    private const string Unbounded = "The objective falls without bound, or its minimum is at infinity.";

    private const string Kinked = "The slope jumps at this point, as that of Math.Abs does at 0, so it may or may not be the minimum. "
        + "Round the kink off, for example with double.Hypot(r, 0.01) for Math.Abs(r).";

    private Confirmation<T> _confirmation;
    private LocalModel<T> _model;
    private Buffer<T> _units;
    private Occasion _occasion;
    private Tolerances<T> _tolerances;
    private double _lastPromise;
    private int _idleSteps;
    private bool _isAtKink;

    private static double Epsilon => Precision<T>.Epsilon;

    /// <inheritdoc/>
    public bool Confirm<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> start, bool isModelSound)
        where TObjective : IObjective<T>
    {
        state.TryGetCapability(ref objective, out IObjective<T>? any);
        var guess = state.Shared<CurvatureNote>();
        return _confirmation.Run(ref state, any!, start, isModelSound || guess.SparseScale > 0 ? guess : default) == Reason.LowerPoint;
    }

    /// <inheritdoc/>
    public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective, Occasion occasion)
        where TObjective : IObjective<T>
    {
        if (IsNearOverflow(ref state))
        {
            state.Stop(SolverStatus.Diverged, StopCause.Unbounded, Unbounded);
            return;
        }

        if (!_model.HasRoom)
        {
            _model = new LocalModel<T>(ref state);
            _units = state.Allocate<T>(state.Dimension);
            _tolerances = new Tolerances<T>(state.Options.Tolerance);
            _lastPromise = double.PositiveInfinity;
        }

        _occasion = occasion;
        _isAtKink = false;
        double value = state.AnchorValue;
        double passes = state.Passes;
        var finding = Look(ref state, ref objective);
        for (int round = 1; round < MostRounds && finding == Finding.Polished; round++)
            finding = Look(ref state, ref objective);

        if (finding < Finding.Polished)
        {
            Conclude(ref state, finding);
            return;
        }

        state.Resume();

        // A partial model can scale only by the variables' sizes, which may slow a method that is making progress.
        double gainPerPass = (value - state.AnchorValue) / (state.Passes - passes);
        bool isGuessBetter = occasion == Occasion.Slow
            ? gainPerPass > ClearlyFaster * state.Decrease
            : occasion == Occasion.Stuck && finding == Finding.Improved;
        if (state.BatchRows.IsEmpty && (_model.IsWhole || isGuessBetter))
        {
            _model.WriteUnits(_units);
            state.Shared<RescueNote<T>>().Rescale(_units);
        }
    }

    private static bool IsNearOverflow(ref SolverState<T> state)
    {
        double limit = Epsilon * T.BitDecrement(T.PositiveInfinity).ToDouble();
        return state.AnchorValue < -limit || Vectors.Norm<T>(state.Anchor) > limit;
    }

    private static bool MoveAnchorIf(ref SolverState<T> state, bool isWanted)
    {
        if (isWanted)
            return state.TryMoveAnchor();

        state.ReturnToAnchor();
        return false;
    }

    private static Finding Best(Finding one, Finding other) => one > other ? one : other;

    private readonly void Conclude(ref SolverState<T> state, Finding finding)
    {
        // A tolerance that is finer than rounding can be met only by the gradient itself.
        bool canBeMet = _tolerances.Gradient >= Epsilon || _tolerances.IsSmall(ref state);
        if (finding == Finding.Minimum || (finding == Finding.Resolved && !state.IsSpent))
            state.Stop(canBeMet ? SolverStatus.Converged : SolverStatus.PrecisionLimit);
        else if (state.IsSpent || _occasion is Occasion.Slow or Occasion.LooksOptimal)
            state.Resume();
        else if (_isAtKink)
            state.Stop(SolverStatus.Stalled, StopCause.Kink, Kinked);
        else
            state.Stop(finding == Finding.Rounding ? SolverStatus.PrecisionLimit : SolverStatus.Stalled);
    }

    /// <summary>Measures over a share of each variable's size, and then over a far smaller one if that has settled nothing.</summary>
    private Finding Look<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        double reach = Math.Sqrt(Epsilon);
        var finding = Try(ref state, ref objective, reach);

        // A variable may be mostly an offset, such as a date, and the objective then changes over far less than its size.
        return finding < Finding.Minimum ? Best(finding, Try(ref state, ref objective, reach * Math.Sqrt(reach))) : finding;
    }

    /// <summary>Takes Newton's step. Where the gradient is not small, what the model says counts only if there is no kink.</summary>
    private Finding Try<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach)
        where TObjective : IObjective<T>
    {
        var finding = TryNewton(ref state, ref objective, reach);
        bool restsOnCurvature = finding is > Finding.Unexplained and <= Finding.Minimum && !_tolerances.IsSmall(ref state);
        if (!restsOnCurvature || !Kink<T>.IsNear(ref state, ref objective, _model.Uphill(ref state, reach)))
            return finding;

        _isAtKink = true;
        return Finding.Unexplained;
    }

    private Finding TryNewton<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach)
        where TObjective : IObjective<T>
    {
        _model.Measure(ref state, ref objective, reach, Directions(ref state));
        var outlook = new Outlook<T>(ref state, in _model, _tolerances);
        double before = state.AnchorValue;

        // Where the model sees a minimum, one trial is enough to confirm it.
        bool isExpected = outlook.IsAtZero || (outlook.IsFlat && (outlook.IsClose || _occasion == Occasion.GradientMet));
        int trials = outlook.IsFlat && outlook.IsShort ? 0
            : isExpected ? 1
            : outlook.Promise <= outlook.Faint ? FewTrials
            : MostTrials;
        bool isBetter = Ray<T>.Search(ref state, ref objective, _model.Newton, outlook.Slope, trials, 0);
        bool hasMoved = MoveAnchorIf(ref state, isBetter);
        if (Escape(ref state, ref objective, outlook.Faint))
            return Finding.Improved;

        double gain = before - state.AnchorValue;
        if (isExpected && (outlook.IsAtZero || gain <= outlook.Negligible))
            return Finding.Minimum;

        // A large constant in f hides small decreases, but a method that is not stuck can still follow the gradient.
        bool canGoOn = _occasion is Occasion.Slow or Occasion.LooksOptimal && !outlook.IsClose;
        bool isIdle = !canGoOn && gain <= outlook.Faint && outlook.Promise >= _lastPromise / LeastPromiseCut;
        _idleSteps = isIdle ? _idleSteps + 1 : 0;
        _lastPromise = outlook.Promise;
        if (hasMoved && _idleSteps <= MostIdleSteps)
            return outlook.IsClose || outlook.IsFlat ? Finding.Polished : Finding.Improved;

        return canGoOn ? Finding.Unexplained : outlook.Explain();
    }

    /// <summary>Leaves a saddle or a plateau, if that gains more than <paramref name="faint"/>.</summary>
    private readonly bool Escape<TObjective>(ref SolverState<T> state, ref TObjective objective, double faint)
        where TObjective : IObjective<T>
    {
        bool isLower = Ray<T>.Search(ref state, ref objective, _model.Escape, _model.EscapeSlope, MostTrials, ShortestEscape);
        return MoveAnchorIf(ref state, isLower && state.Value < state.AnchorValue - faint);
    }

    private readonly int Directions(ref SolverState<T> state)
    {
        if (_occasion is Occasion.Stuck or Occasion.Slow && state.Dimension <= LocalModel<T>.MostAxes)
            return state.Dimension;

        int earned = (int)Math.Min(state.Passes / PassesPerDirection, LocalModel<T>.MostAxes);
        return earned + (_occasion == Occasion.GradientMet ? FewDirections : ManyDirections);
    }
}
