using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The line search of Wächter and Biegler (2006, algorithm A, with their constants). A trial must lower the infeasibility θ or the
/// barrier value φ, and pass the filter. Near feasibility a step that promises much must lower φ by Armijo's rule.
/// </summary>
internal sealed class FilterSearch(InteriorState state, NewtonSystem system)
{
    /// <summary>θ may not exceed the start's by more than this factor, and is small below the start's divided by it.</summary>
    private const double InfeasibilityRange = 1e4;

    /// <summary>η_φ, s_φ and s_θ.</summary>
    private const double Armijo = 1e-8, ValuePower = 2.3, InfeasibilityPower = 1.1;

    /// <summary>γ_α: the search gives up at this share of the shortest useful step, and in any case at the least length.</summary>
    private const double Patience = 0.05, LeastLength = 1e-14;

    /// <summary>Second-order corrections go on, this often at most, while each cuts θ to this share.</summary>
    private const int MostCorrections = 4;
    private const double CorrectionCut = 0.99;

    /// <summary>Restoration is quicker after so many steps in a row that walls or contradictions keep from cutting θ by this share.</summary>
    private const int MostShortSteps = 5;
    private const double ShortLength = 0.05;

    /// <summary>The share of their terms by which rounding may move θ and φ.</summary>
    private const double Rounding = 2e-15;

    private readonly SlackProblem _problem = state.Problem;
    private readonly double[] _slopes = new double[state.Step.Length], _corrected = new double[state.Step.Length];
    private readonly double[] _gaps = new double[state.Multipliers.Length], _correctedMultipliers = new double[state.Multipliers.Length];
    private double _firstInfeasibility, _lastInfeasibility;
    private double _slope, _infeasibilityNoise;
    private int _shortSteps;

    public Filter Filter { get; } = new();

    /// <summary>The share of Newton's step that was taken last.</summary>
    public double Length { get; private set; }

    /// <summary>The same for the duals.</summary>
    public double DualLength { get; private set; }

    /// <summary>|∇φᵀΔv| + |(y + Δy)ᵀgaps|, which bounds what the last step promised to gain.</summary>
    public double Promise { get; private set; }

    /// <summary>Whether the last step promised nothing that rounding would let it show.</summary>
    public bool IsLostInRounding { get; private set; }

    /// <summary>How many steps in a row have changed neither φ nor θ.</summary>
    public int FrozenSteps { get; private set; }

    /// <summary>The change of φ that rounding can explain.</summary>
    public double ValueNoise { get; private set; }

    public void Start()
    {
        Filter.Clear();
        _firstInfeasibility = Math.Max(1, state.Here.Infeasibility);
        (Length, DualLength, IsLostInRounding, ValueNoise) = (0, 0, false, 0);
        (FrozenSteps, _shortSteps) = (0, 0);
    }

    /// <summary>φ = f + μ·barrier.</summary>
    public double ValueOf(Iterate iterate) => iterate.Value + (state.Weight * iterate.Barrier);

    /// <summary>Finds Newton's step with the current factor, and moves along it. Returns false if no length is acceptable.</summary>
    /// <param name="mayContradict">Whether the last step's multipliers were those of constraints that contradict each other.</param>
    [MethodImpl(Compile.OutOfLine)]
    public bool TryStep(bool mayContradict)
    {
        bool isJammed = Length is > 0 and < ShortLength && !IsNearlyFeasible();
        bool isBlocked = mayContradict && !state.Here.IsFeasible && state.Here.Infeasibility > (1 - ShortLength) * _lastInfeasibility;
        _shortSteps = isJammed || isBlocked ? _shortSteps + 1 : 0;
        _lastInfeasibility = state.Here.Infeasibility;
        if (_shortSteps == MostShortSteps)
        {
            _shortSteps = 0;
            return false;
        }

        FindDirection();
        var here = state.Here;
        double longest = _problem.Walls.LongestStep(here, state.Step, state.Fraction), shortest = Math.Max(LeastLength, Patience * ShortestUseful());
        for (double length = longest; double.IsFinite(_slope) && (length >= shortest || length == longest); length /= 2)
        {
            _problem.Walls.Move(here, length, state.Step, state.Trial);
            if (!_problem.Evaluate(state.Trial))
                continue;

            Length = length;
            if (IsAcceptable(length) || (length == longest && TryCorrections(length)))
            {
                Accept(length);
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Compile.OutOfLine)]
    private void FindDirection()
    {
        var here = state.Here;
        state.Slopes.CopyTo(_slopes, 0);
        state.AddBarrierSlopes(_slopes);
        system.Solve(_slopes, here.Gaps, state.Step, state.MultiplierStep);

        // The corrections' step serves as room for the barrier's own gradient.
        Array.Clear(_corrected);
        here.Gradient.CopyTo(_corrected, 0);
        state.AddBarrierSlopes(_corrected);
        _slope = Vectors.Dot<double>(_corrected, state.Step);
        double terms = 0, pricedTerms = 0, pricedGaps = 0;
        for (int i = 0; i < _gaps.Length; i++)
        {
            terms += _problem.RowTerms[i];
            pricedTerms += Math.Abs(state.Multipliers[i]) * _problem.RowTerms[i];
            pricedGaps += Math.Abs((state.Multipliers[i] + state.MultiplierStep[i]) * here.Gaps[i]);
        }

        _infeasibilityNoise = Rounding * terms;
        ValueNoise = Rounding * (Math.Abs(here.Value) + here.Terms + pricedTerms + Math.Abs(state.Weight * here.Barrier));
        Promise = Math.Abs(_slope) + pricedGaps;
        IsLostInRounding = Math.Abs(_slope) <= ValueNoise && here.Infeasibility <= _infeasibilityNoise;
    }

    private double ShortestUseful()
    {
        double infeasibility = state.Here.Infeasibility, shortest = Filter.ShortestUseful(infeasibility, _slope);
        return _slope < 0 && IsNearlyFeasible()
            ? Math.Min(shortest, Math.Pow(infeasibility, InfeasibilityPower) / Math.Pow(-_slope, ValuePower))
            : shortest;
    }

    private bool IsNearlyFeasible() => state.Here.Infeasibility <= _firstInfeasibility / InfeasibilityRange;

    /// <summary>The switching condition: the step promises more for φ than is at stake in θ.</summary>
    private bool IsForValue(double length)
    {
        double infeasibility = Math.Max(0, state.Here.Infeasibility - _infeasibilityNoise);
        return _slope < 0 && length * Math.Pow(-_slope, ValuePower) > Math.Pow(infeasibility, InfeasibilityPower);
    }

    private bool MeetsArmijo(double length) => ValueOf(state.Trial) - ValueNoise <= ValueOf(state.Here) + (Armijo * length * _slope);

    private bool IsAcceptable(double length)
    {
        double infeasibility = state.Trial.Infeasibility - _infeasibilityNoise, value = ValueOf(state.Trial) - ValueNoise;
        if (infeasibility > InfeasibilityRange * _firstInfeasibility || !Filter.Admits(infeasibility, value))
            return false;
        if (IsNearlyFeasible() && IsForValue(length))
            return MeetsArmijo(length);

        var envelope = Filter.Envelope(state.Here.Infeasibility, ValueOf(state.Here));
        return infeasibility <= envelope.Infeasibility || value <= envelope.Value;
    }

    /// <summary>Bends a step that the constraints' curvature has spoilt back towards them, with the same factor.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool TryCorrections(double firstLength)
    {
        var (here, trial) = (state.Here, state.Trial);
        if (trial.Infeasibility < here.Infeasibility || trial.Infeasibility <= _infeasibilityNoise)
            return false;

        here.Gaps.CopyTo(_gaps, 0);
        double length = firstLength;
        for (int correction = 0; correction < MostCorrections; correction++)
        {
            double before = trial.Infeasibility;
            Vectors.AddScaled<double>(trial.Gaps, length, _gaps, _gaps);
            system.Solve(_slopes, _gaps, _corrected, _correctedMultipliers);
            length = _problem.Walls.LongestStep(here, _corrected, state.Fraction);
            _problem.Walls.Move(here, length, _corrected, trial);
            if (!double.IsFinite(Vectors.Norm<double>(_corrected)) || !_problem.Evaluate(trial))
                return false;

            if (IsAcceptable(firstLength))
            {
                _corrected.CopyTo(state.Step, 0);
                _correctedMultipliers.CopyTo(state.MultiplierStep, 0);
                Length = length;
                return true;
            }

            if (trial.Infeasibility > CorrectionCut * before)
                return false;
        }

        return false;
    }

    private void Accept(double testedLength)
    {
        if (!IsForValue(testedLength) || !MeetsArmijo(testedLength))
            Filter.Add(state.Here.Infeasibility, ValueOf(state.Here));

        bool keepsValue = Math.Abs(ValueOf(state.Trial) - ValueOf(state.Here)) <= ValueNoise;
        bool keepsInfeasibility = state.Trial.Infeasibility + _infeasibilityNoise >= CorrectionCut * state.Here.Infeasibility;
        FrozenSteps = keepsValue && keepsInfeasibility ? FrozenSteps + 1 : 0;
        Vectors.AddScaled<double>(state.Multipliers, Length, state.MultiplierStep);
        DualLength = state.StepDuals();
        state.Swap();
    }
}
