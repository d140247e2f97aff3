using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Restores feasibility when the line search has failed. It takes Newton steps on ψ = ‖c − s‖²/2ρ + μ·(barrier + ‖x − x₀‖²/2),
/// with the same system, until the filter admits the point. If μ can fall to nothing first, the violation has a local minimum.
/// </summary>
internal sealed class Restoration(InteriorState state, NewtonSystem system, InertiaCorrection correction, SaddleEscape escape) : IMerit
{
    /// <summary>The infeasibility must fall to this share before the search takes over again.</summary>
    private const double WantedCut = 0.9;

    /// <summary>At first μ is this share of the squared gaps' term, for each wall. It is cut after a step that gains little.</summary>
    private const double FirstShare = 0.1, Cut = 0.1;

    /// <summary>Once μ and the steps account for less than this share of that term, it is at its minimum.</summary>
    private const double Negligible = 1e-8;

    private const double Armijo = 1e-4, LeastLength = 1e-12;

    private readonly SlackProblem _problem = state.Problem;
    private readonly double[] _centre = new double[state.Problem.Variables], _tether = new double[state.Problem.Variables];
    private readonly double[] _slopes = new double[state.Step.Length], _noGaps = new double[state.Multipliers.Length];
    private double _outerWeight, _firstInfeasibility;

    /// <summary>The least distance that closes the widest gap, or 1. The tether must allow that much.</summary>
    private double _reach;

    public bool IsUnderWay => system.Softness > 0;

    /// <summary>Whether the last step found that no point nearby has smaller gaps.</summary>
    public bool IsAtMinimum { get; private set; }

    /// <summary>Whether that step also promised next to nothing. Otherwise a kink or rounding has stopped it.</summary>
    public bool IsStationary { get; private set; }

    private int Terms => _problem.Walls.All.Length + 1;

    public void Begin()
    {
        _outerWeight = state.Weight;
        _firstInfeasibility = state.Here.Infeasibility;
        state.Here.Variables.CopyTo(_centre);
        _reach = Math.Max(1, Vectors.MaxNorm<double>(state.Here.Gaps) / Scaling.Steepest);
        state.Weight = FirstShare;
        system.Softness = Squares(state.Here) / Terms;
        state.CentreDuals();
        IsAtMinimum = false;
    }

    /// <summary>Ends the restoration if the point is good enough for the search to go on.</summary>
    public bool TryEnd(Filter filter)
    {
        var here = state.Here;
        double value = here.Value + (_outerWeight * here.Barrier);
        bool isAdmitted = here.Infeasibility <= WantedCut * _firstInfeasibility && filter.Admits(here.Infeasibility, value);
        if (!isAdmitted && !(IsAtMinimum && here.IsFeasible))
            return false;

        if (!isAdmitted)
            filter.Clear();

        state.Weight = _outerWeight;
        system.Softness = 0;
        return true;
    }

    /// <summary>Takes one step from a point that has been linearised.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Step()
    {
        if (Factor() is { IsFinal: true } ending)
            return ending;

        state.Slopes.CopyTo(_slopes, 0);
        state.AddBarrierSlopes(_slopes);
        for (int j = 0; j < _centre.Length; j++)
            _slopes[j] += _tether[j] * (state.Here.Point[j] - _centre[j]);

        system.Solve(_slopes, _noGaps, state.Step, state.MultiplierStep);
        double slope = Vectors.Dot<double>(_slopes, state.Step), penalty = Squares(state.Here) / (2 * system.Softness);
        double fall = -slope > Negligible * penalty ? Descend(slope) : 0;
        bool hasMoved = fall > Negligible * penalty;
        if (hasMoved && 2 * fall > Cut * state.Weight * Terms)
            return default;

        IsStationary = -slope <= Math.Sqrt(Negligible) * penalty;
        if (state.Weight * Terms > Negligible * penalty)
            state.Weight *= Cut;
        else if (!hasMoved)
            IsAtMinimum = !TryEscape(penalty);

        return default;
    }

    [MethodImpl(Compile.OutOfLine)]
    public double Of(Iterate iterate)
    {
        double tethered = 0;
        for (int j = 0; j < _centre.Length; j++)
            tethered += _tether[j] * (iterate.Point[j] - _centre[j]) * (iterate.Point[j] - _centre[j]);

        return (Squares(iterate) / (2 * system.Softness)) + (state.Weight * iterate.Barrier) + (tethered / 2);
    }

    private static double Squares(Iterate iterate) => Vectors.Dot<double>(iterate.Gaps, iterate.Gaps);

    [MethodImpl(Compile.OutOfLine)]
    private Ending Factor()
    {
        Vectors.Scale<double>(state.Here.Gaps, 1 / system.Softness, state.Multipliers);
        state.FindSlopes(objectiveWeight: 0);
        for (int j = 0; j < _centre.Length; j++)
            _tether[j] = state.Weight / Math.Max(_reach * _reach, _centre[j] * _centre[j]);

        system.Curvature.Update(objectiveWeight: 0);
        return system.Load(_tether) is { IsFinal: true } ending ? ending : correction.Factor();
    }

    /// <summary>Moves along the step, and returns how far ψ has fallen.</summary>
    private double Descend(double slope)
    {
        double level = Of(state.Here);
        for (double length = _problem.Walls.LongestStep(state.Here, state.Step, state.Fraction); length > LeastLength; length /= 2)
        {
            _problem.Walls.Move(state.Here, length, state.Step, state.Trial);
            if (!_problem.Evaluate(state.Trial) || !(Of(state.Trial) < level + (Armijo * length * slope)))
                continue;

            state.StepDuals();
            state.Swap();
            return level - Of(state.Here);
        }

        return 0;
    }

    private bool TryEscape(double penalty)
    {
        if (!escape.FindsLower(this, Math.Sqrt(Negligible) * penalty))
            return false;

        state.Swap();
        state.CentreDuals();
        return true;
    }
}
