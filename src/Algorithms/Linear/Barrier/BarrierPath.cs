namespace Composable;

/// <summary>
/// Follows the minima of ever less smoothed versions of a linear problem (Fiacco and McCormick 1968), and proves lower bounds on the way.
/// It takes some dozens of Newton steps however the problem is scaled.
/// </summary>
internal sealed class BarrierPath<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What each level multiplies the smoothing by. A level that was easy is followed by two cuts.</summary>
    private const double Cut = 0.1;

    private const int StepsOfAnEasyLevel = 2;

    /// <summary>A level that rounding keeps from being centred is left after this many steps.</summary>
    private const int MostStepsOnALevel = 60;

    private readonly LinearProblem<T> _problem;
    private readonly Constraints<T> _constraints;
    private readonly NewtonSolver<T> _solver;
    private readonly DualSearch<T> _search;
    private readonly VariableBarrier<T> _barrier;
    private readonly BarrierNewton<T> _newton;
    private readonly Crossover<T>? _crossover;
    private readonly T[] _gradient;
    private double _smoothing;
    private double _value;
    private int _stepsOnLevel;

    public BarrierPath(LinearProblem<T> problem, Constraints<T> constraints, ReadOnlySpan<T> start, double value)
    {
        _problem = problem;
        _constraints = constraints;
        _solver = new NewtonSolver<T>(problem.Shape);
        _search = new DualSearch<T>(_solver);
        _barrier = new VariableBarrier<T>(constraints);
        _newton = new BarrierNewton<T>(problem.Smooth, _solver, _barrier);
        _crossover = constraints.IsActive ? new Crossover<T>(_newton, _solver, _barrier, constraints) : null;
        _gradient = new T[start.Length];
        Candidate = new T[start.Length];
        _value = value;
        _smoothing = IsSmoothed ? Cut * Math.Abs(value) : 0;
        start.CopyTo(_newton.Point);
        if (_barrier.Count > 0)
            EnterInterior();
    }

    /// <summary>The point that the latest level gave.</summary>
    public T[] Candidate { get; }

    /// <summary>The greatest number that has been shown to be at most the minimum.</summary>
    public double Floor { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether rounding leaves nothing to gain from further levels.</summary>
    public bool IsAtEnd { get; private set; }

    public double Passes => _solver.System.Model.Passes;

    private bool IsSmoothed => _barrier.Count > 0 || _problem.RowModel.HasCorners;

    /// <summary>Takes a Newton step. If that ends a level, tries to show a gap of at most the target, and returns true.</summary>
    public bool Advance(double target)
    {
        _stepsOnLevel++;
        double decrement = _newton.FindStep(_smoothing);
        double step = decrement > 0 ? _newton.Move(_smoothing, decrement) : 0;

        // A level ends once the decrement is small beside the smoothing. Without any smoothing it is one step.
        bool isCentred = step == 0 || decrement <= Cut * _smoothing / Math.Sqrt(Math.Max(1, _barrier.Count));
        if (IsSmoothed && !isCentred && _stepsOnLevel < MostStepsOnALevel)
            return false;
        EndLevel(target, decrement);
        return true;
    }

    private void EndLevel(double target, double decrement)
    {
        double before = _value;
        _value = Evaluate(_newton.Point);
        IsAtEnd = IsSmoothed ? !(_smoothing > Precision<T>.Epsilon * Math.Abs(_value)) : !(_value < before);
        bool isNear = Math.Max(_smoothing, decrement) <= target || IsAtEnd;
        _newton.Point.CopyTo(Candidate);
        _crossover?.Write(_smoothing, Candidate);
        double candidateValue = _crossover is null ? _value : Evaluate(Candidate);
        if (isNear && !(candidateValue - Floor <= target))
            RaiseFloor(candidateValue, target);

        // If the crossover to exact bounds and zeros costs more than the target even at the end, the interior point is the answer.
        if (IsAtEnd && !(candidateValue - _value <= target))
            _newton.Point.CopyTo(Candidate);

        _smoothing = Math.Min(Cut * Math.Abs(_value), _smoothing * (_stepsOnLevel <= StepsOfAnEasyLevel ? Cut * Cut : Cut));
        _stepsOnLevel = 0;
    }

    private void EnterInterior()
    {
        var system = _solver.System;
        system.Model.Begin(_problem.Smooth, _newton.Point, _smoothing);
        system.Survey.Take();
        for (int j = 0; j < _gradient.Length; j++)
            system.Diagonal[j] = _problem.L2Of(j);
        _solver.Diagonal.Refresh();
        for (int j = 0; j < _gradient.Length; j++)
        {
            double curvature = 1 / _solver.Diagonal.Inverses[j].ToDouble();
            _newton.Point[j] = _barrier.Enter(j, _newton.Point[j], system.Survey.Slopes[j].ToDouble(), curvature, _newton.Mu(_smoothing));
        }
    }

    private void RaiseFloor(double value, double target)
    {
        var query = new GapQuery<T> { Problem = _problem.Smooth, Point = Candidate, Value = value, Constraints = _constraints, Target = target };
        _search.SetUp(query, _smoothing);
        Floor = double.MaxNumber(Floor, value - _search.Run(query, DualEffort.Direct));
    }

    private double Evaluate(ReadOnlySpan<T> point)
    {
        _solver.System.Model.Passes++;
        return _problem.Evaluate(point, _gradient).ToDouble() + _constraints.Penalty(point);
    }
}
