using System.Diagnostics;

namespace Composable;

/// <summary>
/// The method of multipliers (Birgin and Martínez 2014, algorithm 4.1). Each round minimises the augmented Lagrangian and updates
/// the multipliers, and the penalty grows after a round that has not cut the residual enough.
/// </summary>
internal sealed class MultiplierRounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The first penalty in the probe's units, and the factor by which it grows.</summary>
    private const double FirstPenalty = 10, Growth = 10;

    /// <summary>A round that leaves more than this share of the residual makes the penalty grow.</summary>
    private const double WantedCut = 0.1;

    /// <summary>A round that leaves more than this share has been idle. After a few of them, feasibility is in doubt.</summary>
    private const double IdleCut = 0.9;
    private const int MostIdleRounds = 4;

    /// <summary>A round that ends with a violation of this many units had too weak a penalty, and is repeated with a higher one.</summary>
    private const double Runaway = 100;

    /// <summary>This many rounds let the penalty grow past any error of the units, and the residual fall by all its digits.</summary>
    private const int MostRounds = 60;

    /// <summary>A round gets this many passes, and this many for each variable, before the multipliers are updated anyway.</summary>
    private const double RoundPasses = 2000, RoundPassesPerVariable = 20;

    /// <summary>The first round's tolerance. Its multipliers are only a guess, so more digits would be wasted.</summary>
    private const double LoosestTolerance = 1e-4;

    /// <summary>A fall of this many of the objective's units, with no minimum found, is taken to have no end.</summary>
    private const double EndlessFall = 1e30;

    /// <summary>A constraint's unit shrinks to no less than this share of its first, which keeps the penalties in range.</summary>
    private const double LeastUnitShare = 1e-20;

    private readonly long _startTime = Stopwatch.GetTimestamp();
    private readonly LagrangianFunction<T> _function;
    private readonly SolverOptions _options;
    private readonly Func<IObjective<T>, T[], SolverOptions, SolverResult<T>> _solver;
    private readonly UnitProbe<T> _probe;
    private readonly double _tolerance;
    private readonly double _objectiveUnit;
    private readonly double[] _firstUnits;
    private Standing<T> _here;
    private double _localObjectiveUnit;
    private double[] _units;
    private double _penalty = FirstPenalty;
    private double _residual = double.PositiveInfinity;
    private int _idleRounds;
    private bool _isConfirming;

    /// <summary>The latest feasible point, or else the start. The rounds go back to it once if they end in a trap.</summary>
    private Standing<T> _refuge;
    private bool _hasTakenRefuge;

    /// <summary>The last run's result, with the counts of all runs.</summary>
    private SolverResult<T> _total;

    public MultiplierRounds(
        LagrangianFunction<T> function,
        ReadOnlySpan<T> start,
        T[] lower,
        T[] upper,
        SolverOptions options,
        Func<IObjective<T>, T[], SolverOptions, SolverResult<T>> solver)
    {
        _function = function;
        _options = ConstrainedInput.WithBudget(options);
        _solver = solver;
        _tolerance = new Tolerances<T>(options.Tolerance).Gradient;

        T[] point = start.ToArray();
        for (int j = 0; j < point.Length; j++)
            point[j] = T.Clamp(point[j], lower[j], upper[j]);

        _probe = new UnitProbe<T>(function, lower, upper);
        _here = function.Measure(point);
        (_objectiveUnit, _units) = _probe.Measure(_here);
        _firstUnits = _units;
        _refuge = _here;
        _total = new SolverResult<T>
        {
            Point = point,
            Value = _here.Value.To<T>(),
            GradientNorm = _here.Slope.To<T>(),
            Message = "",
            Solver = nameof(AugmentedLagrangian),
            Passes = 1 + UnitProbe<T>.Moves,
        };
    }

    /// <summary>Each constraint must be within the tolerance outright, and in its own unit if that is small.</summary>
    private bool IsFeasible => _here.Violation <= _tolerance && _here.ViolationIn(_units) <= _tolerance;

    /// <summary>Whether the violation is down to the last digits of the constraints' terms.</summary>
    private bool IsLostInRounding => _here.ViolationIn(_units) <= Math.Pow(Precision<T>.Epsilon, 0.75);

    /// <summary>
    /// Whether meeting the constraints exactly would change the value by a negligible Σ|λᵢcᵢ|. Where a constraint has no slope,
    /// a tiny violation can be worth much.
    /// </summary>
    private bool IsValueSettled => _function.Multipliers.Zip(_here.Constraints, static (one, value) => one == 0 ? 0 : Math.Abs(one * value)).Sum()
        <= _tolerance * Math.Max(Math.Abs(_here.Value), _localObjectiveUnit);

    /// <summary>
    /// A run takes a move of tolerance^¾ as negligible, so to cut the residual it needs a tolerance that is far below that.
    /// </summary>
    private double RoundTolerance => _isConfirming ? _tolerance : Math.Clamp(_residual * _residual, Precision<T>.Epsilon, LoosestTolerance);

    public SolverResult<T> Run()
    {
        if (Array.FindIndex(_here.Violations, static one => !double.IsFinite(one)) is >= 0 and var broken)
            return Finish(SolverStatus.InvalidStart, ConstraintNames.NotFinite(_function.NameOf(broken)));

        for (int round = 0; round < MostRounds; round++)
        {
            if (Round() is { } result)
                return result;
        }

        return _total.Status == SolverStatus.PassLimit ? Finish(SolverStatus.PassLimit) : GiveUp();
    }

    /// <summary>Returns the result if this round is the last.</summary>
    private SolverResult<T>? Round()
    {
        // The objective's unit may vanish at the solution, so its unit at the start is the least that is used.
        double weight = _penalty * Math.Max(_objectiveUnit, _localObjectiveUnit);
        for (int i = 0; i < _units.Length; i++)
            _function.Penalties[i] = weight / (_units[i] * _units[i]);

        double tolerance = RoundTolerance;
        if (Solve(tolerance) is not { } there)
            return Finish(Cascade.Limit(_total, _options));

        if (_total.Status == SolverStatus.InvalidStart)
            return _total.Iterations == 0 ? Finish(SolverStatus.InvalidStart, _function.DescribeInvalid(_here.Point) ?? _total.Message) : GiveUp();

        bool hasDiverged = _total.Status == SolverStatus.Diverged || (!_total.Converged && _here.Value - there.Value > EndlessFall * _objectiveUnit);
        if (!IsInterrupted() && (hasDiverged || there.ViolationIn(_units) > Runaway))
            return Retreat(there, hasDiverged);

        double previous = _residual;
        Advance(there);
        if (IsInterrupted())
            return Finish(_total.Status, _total.Message);

        if (IsFeasible && _residual <= _tolerance && IsValueSettled)
            return Confirm(tolerance);

        // A round that ran out of passes says nothing of the penalty, and a higher one would slow the next.
        _isConfirming = false;
        if (_total.Status == SolverStatus.PassLimit)
            return null;

        if (_residual > WantedCut * previous)
            _penalty *= Growth;

        _idleRounds = _residual >= IdleCut * previous ? _idleRounds + 1 : 0;
        return _idleRounds < MostIdleRounds ? null : SeekFeasibility();
    }

    /// <summary>Whether the last run ended for a reason that another round would not mend.</summary>
    private bool IsInterrupted() =>
        _total.Status is SolverStatus.IterationLimit or SolverStatus.TimeLimit or SolverStatus.Cancelled or SolverStatus.StoppedByObserver;

    /// <summary>Minimises the function from the current point. Returns null if the budget allows no run.</summary>
    private Standing<T>? Solve(double tolerance)
    {
        if (Cascade.Limit(_total, _options) != SolverStatus.Running)
            return null;

        double passes = RoundPasses + (RoundPassesPerVariable * _function.Dimension);
        _total = _total.Then(_options, StageReason.Refinement,
            rest => _solver(_function, [.. _here.Point], rest with { Tolerance = tolerance, MaxPasses = Cascade.Allot(rest, passes) }));
        CountPasses(1);
        return _function.Measure(_total.Point);
    }

    /// <summary>Counts work between the runs, and brings the time up to date.</summary>
    private void CountPasses(double passes) =>
        _total = _total with { Passes = _total.Passes + passes, Elapsed = Stopwatch.GetElapsedTime(_startTime) };

    private void MoveTo(Standing<T> there)
    {
        _here = there;
        (_localObjectiveUnit, double[] units) = _probe.Measure(there);
        _units = [.. units.Zip(_firstUnits, static (unit, first) => Math.Max(unit, LeastUnitShare * first))];
        CountPasses(UnitProbe<T>.Moves);
        if (IsFeasible)
            _refuge = there;
    }

    /// <summary>Takes the round's point, and updates the multipliers and the residual from it.</summary>
    private void Advance(Standing<T> there)
    {
        MoveTo(there);
        _residual = 0;
        double[] multipliers = _function.Multipliers;
        for (int i = 0; i < multipliers.Length; i++)
        {
            double value = there.Constraints[i];
            double updated = _function.Updated(i, value, multipliers[i]);

            // An inequality whose multiplier is now 0 may have any room to spare.
            double residual = updated == 0 ? there.Violations[i] : Math.Abs(value);
            _residual = Math.Max(_residual, residual / _units[i]);
            multipliers[i] = updated;
        }
    }

    /// <summary>Drops a round that ran away, unless it found that the objective has no lower bound among the feasible points.</summary>
    private SolverResult<T>? Retreat(Standing<T> there, bool hasDiverged)
    {
        _penalty *= Growth;
        if (!hasDiverged || !(there.Violation <= _tolerance))
            return null;

        _here = there;
        return Finish(SolverStatus.Diverged, "The objective falls without bound among the feasible points.", StopCause.Unbounded);
    }

    /// <summary>At a feasible point, the result is whatever a run at the caller's own tolerance finds.</summary>
    private SolverResult<T>? Confirm(double roundTolerance)
    {
        bool isDecided = _isConfirming || (_total.Converged && roundTolerance <= _tolerance);
        _isConfirming = true;
        if (!isDecided || _total.Status == SolverStatus.PassLimit)
            return null;

        // A huge penalty makes every step look negligible, so the gradient of the Lagrangian has to be small as well.
        double slope = _total.GradientNorm.ToDouble();
        bool isStationary = slope <= Math.Sqrt(Math.Max(_tolerance, Precision<T>.Epsilon)) * Math.Max(_here.Slope, _objectiveUnit);
        return _total.Converged && !isStationary ? GiveUp() : Finish(_total.Status, _total.Message, _total.Cause);
    }

    /// <summary>Minimises the violation alone. If that has a minimum above 0, no penalty would help.</summary>
    private SolverResult<T>? SeekFeasibility()
    {
        _idleRounds = 0;
        if (IsLostInRounding)
            return GiveUp();

        double violation = _here.ViolationIn(_units);
        for (int i = 0; i < _units.Length; i++)
            _function.Penalties[i] = 1 / Math.Pow(violation * _units[i], 2);

        _function.IsViolationOnly = true;
        var there = Solve(new Tolerances<T>(null).Gradient);
        _function.IsViolationOnly = false;
        if (there is null || !(there.ViolationIn(_units) > WantedCut * violation) || !_total.Converged)
        {
            if (there is not null && double.IsFinite(there.Value + there.Slope))
                MoveTo(there);

            return null;
        }

        _here = there;
        Array.Clear(_function.Multipliers);
        if (!_hasTakenRefuge)
            return TakeRefuge();
        if (_refuge.Violation > _tolerance)
            return Finish(SolverStatus.Infeasible, ConstraintNames.Infeasible(Worst()));

        _here = _refuge;
        return Finish(SolverStatus.Stalled, ConstraintNames.LeftFeasible);
    }

    /// <summary>
    /// A weak first penalty lets the objective pull the point to where a constraint has no slope, as a volume at the radius 0. So the
    /// rounds begin again from a feasible point, with the penalty that they have reached.
    /// </summary>
    private SolverResult<T>? TakeRefuge()
    {
        _hasTakenRefuge = true;
        _residual = double.PositiveInfinity;
        MoveTo(_refuge);
        return IsFeasible ? null : SeekFeasibility();
    }

    private SolverResult<T> GiveUp()
    {
        if (_total.Status == SolverStatus.Diverged)
            return Finish(SolverStatus.Diverged, "The objective falls without bound, whatever the penalty on the constraints.", StopCause.Unbounded);

        if (IsFeasible || _here.Violation == 0)
            return Finish(SolverStatus.Stalled, "The point is feasible, but no multipliers were found that make it stationary.");

        return IsLostInRounding
            ? Finish(SolverStatus.PrecisionLimit, ConstraintNames.LostInRounding(Worst()))
            : Finish(SolverStatus.Stalled, ConstraintNames.Stuck(Worst()));
    }

    private string Worst() => ConstraintNames.Failure(_function.NameOf(Array.IndexOf(_here.Violations, _here.Violation)), _here.Violation);

    private SolverResult<T> Finish(SolverStatus status, string? message = null, StopCause cause = StopCause.None) =>
        _total.EndedAs(status, message, cause) with
        {
            Point = _here.Point,
            Value = _here.Value.To<T>(),
            Violation = _here.Violation.To<T>(),
            Multipliers = Array.ConvertAll(_function.Multipliers, static one => one.To<T>()),
            Elapsed = Stopwatch.GetElapsedTime(_startTime),
        };
}
