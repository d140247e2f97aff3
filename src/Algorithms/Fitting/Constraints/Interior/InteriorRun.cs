namespace Composable;

/// <summary>The loop of the interior-point method. It holds all the memory and the analysis, so it can serve one run after another.</summary>
internal sealed class InteriorRun : IMerit
{
    /// <summary>Ipopt's limit. A run that takes more steps has met a kink or a degenerate point.</summary>
    private const int MostSteps = 3000;

    /// <summary>A warm start that takes more steps than a cold one usually does has been misled.</summary>
    private const int MostWarmSteps = 50;

    /// <summary>The run is at a standstill after this many steps that gain nothing, or searches that fail at a feasible point.</summary>
    private const int MostIdleSteps = 6;

    /// <summary>Steps that promise a gain and show none may still mend the multipliers, so they get longer.</summary>
    private const int MostFrozenSteps = 100;

    /// <summary>A run that finds this many stationary points in a row, each with a lower one nearby, has slopes that miss the way down.</summary>
    private const int MostEscapes = 20;

    /// <summary>After an escape μ is at least this, so that the point can leave the walls again.</summary>
    private const double EscapeWeight = 1e-6;

    private readonly InteriorState _state;
    private readonly SlackProblem _problem;
    private readonly NewtonSystem _system;
    private readonly InertiaCorrection _correction;
    private readonly FilterSearch _search;
    private readonly SaddleEscape _escape;
    private readonly Restoration _restoration;
    private readonly MultiplierEstimate _estimate;
    private readonly Starting _starting;

    /// <summary>The result, and the lowest feasible point so far.</summary>
    private readonly Answer _answer, _feasible;
    private Optimality _optimality;
    private double _promise, _firstSize, _firstValue;
    private int _idleSteps, _dampedSteps, _escapes, _restorations;
    private bool _isWarm;

    /// <summary>Whether a warm start's last step was whole. Then the earlier result has told which bounds hold, and μ has no more to do.</summary>
    private bool _isOnCourse;

    public InteriorRun(int variables, int equalities, int inequalities)
    {
        _state = new InteriorState(variables, equalities, inequalities);
        _problem = _state.Problem;
        _system = new NewtonSystem(_state);
        _correction = new InertiaCorrection(_system, _problem.Supervisor);
        _search = new FilterSearch(_state, _system);
        _escape = new SaddleEscape(_state, _system, _correction);
        _restoration = new Restoration(_state, _system, _correction, _escape);
        _estimate = new MultiplierEstimate(_state, _system, _correction);
        _starting = new Starting(_state, _estimate);
        _answer = new Answer(_state);
        _feasible = new Answer(_state);
    }

    public Walls Walls => _problem.Walls;

    /// <summary>Minimises from a point, and from multipliers unless those are empty. The two arrays receive the result's.</summary>
    public SolverResult<double> Minimize(
        IObjective<double> model, ReadOnlySpan<double> start, ReadOnlySpan<double> firstMultipliers, SolverOptions options,
        double[] point, double[] multipliers)
    {
        try
        {
            _problem.Start(model, options, ConstrainedInput.DefaultPasses);
            var ending = Begin(start, firstMultipliers);
            while (!ending.IsFinal)
                ending = _restoration.IsUnderWay ? Restore() : Advance();

            return Conclude(ending, start, point, multipliers) with { Repairs = _correction.Repairs, Restarts = _restorations };
        }
        finally
        {
            _problem.Release();
        }
    }

    /// <summary>The barrier problem's Lagrangian, whose values show the curvature along the constraints without a return to them.</summary>
    public double Of(Iterate iterate) => _search.ValueOf(iterate) + Vectors.Dot<double>(_state.Multipliers, iterate.Gaps);

    private Ending Begin(ReadOnlySpan<double> start, ReadOnlySpan<double> multipliers)
    {
        (_idleSteps, _escapes, _restorations, _optimality) = (0, 0, 0, default);
        _isWarm = !multipliers.IsEmpty;
        _answer.Clear();
        _feasible.Clear();
        _system.Softness = 0;
        _system.Curvature.Start();
        _correction.Start();
        _estimate.Start();
        var ending = _starting.Run(start, multipliers);
        _firstSize = Math.Max(1, Vectors.Norm<double>(_state.Here.Variables));
        _firstValue = _state.Here.Value;
        Restart();
        return ending;
    }

    /// <summary>Forgets the last step, after a move of another kind.</summary>
    private void Restart()
    {
        _search.Start();
        _system.DropFactor();
        _promise = double.PositiveInfinity;
        (_isOnCourse, _dampedSteps) = (false, 0);
    }

    /// <summary>Tests the iterate, which has been linearised, and takes a step from it.</summary>
    private Ending Advance()
    {
        _state.FindSlopes();
        _optimality = Optimality.Of(_state);
        var limit = Report();
        bool isMet = _optimality.IsMet(_state, _promise);
        if (_estimate.WereHuge && _state.Here.IsFeasible && Diagnosis.OfCusp(_state, isMet) is { IsFinal: true } cusp)
            return cusp;
        if (isMet)
            return Confirm(limit);
        if (limit.IsFinal)
            return limit;
        if (Diagnosis.OfRunaway(_state, _firstSize, _firstValue) is { IsFinal: true } runaway)
            return runaway;

        double floor = _optimality.WeightFloor(_state);
        if (_isOnCourse ? BarrierSchedule.Drop(_state, floor) : BarrierSchedule.Lower(_state, floor, _search.IsLostInRounding, _dampedSteps))
        {
            _search.Filter.Clear();
            _idleSteps = 0;
        }

        if (_idleSteps >= MostIdleSteps || _search.FrozenSteps >= MostFrozenSteps)
            return Diagnosis.OfStandstill(_state, _search.IsLostInRounding);

        return Factor() is { IsFinal: true } failure ? failure : Step();
    }

    private Ending Report()
    {
        var (here, supervisor) = (_state.Here, _problem.Supervisor);
        if (here.IsFeasible && (!_feasible.IsSet || here.Value < _feasible.Value))
            _feasible.Take(here);

        var status = supervisor.Report(here.Variables, here.Value / _problem.ObjectiveScale, _optimality.GradientNorm);
        bool isEndless = status == SolverStatus.Running && supervisor.Iterations >= (_isWarm ? MostWarmSteps : MostSteps);
        return isEndless ? Diagnosis.OfStandstill(_state, isLostInRounding: false) : new(status);
    }

    private Ending Factor() => _system.LoadForStep() is { IsFinal: true } unloaded ? unloaded : _correction.Factor();

    private Ending Step()
    {
        _problem.Supervisor.CountStep();
        if (!_search.TryStep(mayContradict: _estimate.WereHuge))
            return Recover();

        _dampedSteps = _correction.Damping > 0 ? _dampedSteps + 1 : 0;
        bool isWhole = _search.Length == 1 && _search.DualLength == 1 && _correction.Damping == 0;
        _isOnCourse = _isWarm && isWhole;
        _promise = isWhole ? _search.Promise : double.PositiveInfinity;
        _idleSteps += _search.IsLostInRounding ? 1 : 0;
        return _problem.Linearize(_state.Here) is { IsFinal: true } broken ? broken : _estimate.Review();
    }

    /// <summary>After a failed search: restores feasibility or, where there is none to restore, tries again without the filter's past.</summary>
    private Ending Recover()
    {
        (_promise, _isOnCourse) = (double.PositiveInfinity, false);
        if (_state.Here.IsFeasible)
        {
            _idleSteps = _search.Filter.IsEmpty ? MostIdleSteps : _idleSteps + 1;
            _search.Filter.Clear();
            return default;
        }

        _restorations++;
        _search.Filter.Add(_state.Here.Infeasibility, _search.ValueOf(_state.Here));
        _restoration.Begin();
        return default;
    }

    private Ending Restore()
    {
        _problem.Supervisor.CountStep();
        if (_restoration.Step() is { IsFinal: true } failure)
            return failure;
        if (_problem.Linearize(_state.Here) is { IsFinal: true } broken)
            return broken;

        if (!_restoration.TryEnd(_search.Filter))
            return _restoration.IsAtMinimum ? Diagnosis.OfLeastViolation(_state, _restoration.IsStationary) : Report();

        _state.CentreDuals();
        return _estimate.Take();
    }

    /// <summary>A stationary point is the answer unless there is a lower point nearby. Then the run goes on from that.</summary>
    private Ending Confirm(Ending limit)
    {
        // A run that comes back to the same value was led away by a direction that the constraints do not allow after all.
        if (_answer.IsSet && _state.Here.Value >= _answer.Value - _optimality.Target)
            return new(SolverStatus.Converged);

        _answer.TakeWithMultipliers(_optimality);
        _answer.SnapToBounds(_optimality.Target);
        if (!_system.HasStepFactor && Factor() is { IsFinal: true } failure)
            return failure;
        if (!_escape.FindsLower(this, Math.Max(_optimality.Target, _search.ValueNoise)))
            return new(SolverStatus.Converged);
        if (limit.IsFinal)
            return limit;
        if (++_escapes > MostEscapes)
            return new(SolverStatus.Stalled, "The value falls near the point, though its slopes say that it cannot.", StopCause.WrongSlope);

        _state.Swap();
        _state.Weight = Math.Max(_state.Weight, EscapeWeight);
        Restart();
        return _problem.Linearize(_state.Here);
    }

    private SolverResult<double> Conclude(Ending ending, ReadOnlySpan<double> start, double[] point, double[] multipliers)
    {
        if (ending.Status == SolverStatus.Converged)
            return _answer.ToResult(ending, point, multipliers);

        bool hasFailed = ending.Status is SolverStatus.Infeasible or SolverStatus.Stalled && !_state.Here.IsFeasible;
        if (_restoration.IsUnderWay || _optimality == default)
            _answer.Take(_state.Here);
        else
            _answer.TakeWithMultipliers(_optimality);

        // The start itself was never an iterate, since it was pushed off its bounds.
        if (hasFailed && !_feasible.IsSet && _starting.IsFeasible(start))
            _feasible.Take(_state.Here);
        if (!hasFailed || !_feasible.IsSet)
            return _answer.ToResult(ending, point, multipliers);

        var lost = ending.Cause == StopCause.TooDense ? ending : new(SolverStatus.Stalled, ConstraintNames.LeftFeasible);
        return _feasible.ToResult(lost, point, multipliers);
    }
}
