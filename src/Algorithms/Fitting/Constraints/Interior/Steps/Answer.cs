using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>An iterate in the user's terms: unscaled, and with the multipliers λ = −y.</summary>
internal sealed class Answer(InteriorState state)
{
    /// <summary>If not all bounds that hold can be met exactly, those within this share of their variable's size may still be.</summary>
    private const double Touching = 1e-9;

    private readonly SlackProblem _problem = state.Problem;
    private readonly double[] _point = new double[state.Problem.Variables], _multipliers = new double[state.Problem.Count];
    private double _violation, _gradientNorm;

    public bool IsSet { get; private set; }

    /// <summary>The scaled objective.</summary>
    public double Value { get; private set; }

    public void Clear() => IsSet = false;

    /// <summary>Takes an iterate without multipliers.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Take(Iterate iterate)
    {
        iterate.Variables.CopyTo(_point);
        Array.Clear(_multipliers);
        (IsSet, Value, _violation) = (true, iterate.Value, iterate.Violation);
        _gradientNorm = Vectors.Norm<double>(iterate.Gradient) / _problem.ObjectiveScale;
    }

    /// <summary>Takes the current iterate, whose slopes are up to date. An inequality with room to spare gets the multiplier 0.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void TakeWithMultipliers(Optimality optimality)
    {
        Take(state.Here);
        _gradientNorm = optimality.GradientNorm;
        for (int i = 0, slack = _problem.Variables; i < _multipliers.Length; i++, slack++)
        {
            double multiplier = -state.Multipliers[i];
            if (i < _problem.Equalities || Optimality.IsHeld(state.Here.Point[slack], multiplier, state.Sizes[slack]))
                _multipliers[i] = multiplier * _problem.RowScales[i] / _problem.ObjectiveScale;
        }
    }

    /// <summary>Puts the variables that a bound holds exactly on it, if the point then stays feasible and as low.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void SnapToBounds(double negligible)
    {
        if (!TrySnap(double.PositiveInfinity, negligible))
            TrySnap(Touching, negligible);
    }

    public SolverResult<double> ToResult(Ending ending, double[] point, double[] multipliers)
    {
        _point.CopyTo(point, 0);
        _multipliers.CopyTo(multipliers, 0);
        var result = _problem.Supervisor.Result(nameof(InteriorPoint), ending, point, Value / _problem.ObjectiveScale, _gradientNorm);
        return result with { Violation = _violation, Multipliers = multipliers };
    }

    [MethodImpl(Compile.OutOfLine)]
    private bool TrySnap(double farthest, double negligible)
    {
        var (here, trial) = (state.Here, state.Trial);
        here.Point.CopyTo(trial.Point, 0);
        here.Distances.CopyTo(trial.Distances, 0);
        bool hasMoved = false;
        foreach (var (j, sign, place, _) in _problem.Walls.All)
        {
            double room = sign * (here.Point[j] - place), size = state.Sizes[j];
            if (j >= _problem.Variables || room > farthest * size || !Optimality.IsHeld(room, sign * state.Slopes[j], size))
                continue;

            trial.Point[j] = place;
            hasMoved = true;
        }

        if (!hasMoved)
            return true;

        // The slope may be infinite on a bound, which does no harm here.
        _problem.Evaluate(trial);
        if (!trial.IsFeasible || !(Math.Abs(trial.Value - here.Value) <= negligible))
            return false;

        trial.Variables.CopyTo(_point);
        (Value, _violation) = (trial.Value, trial.Violation);
        return true;
    }
}
