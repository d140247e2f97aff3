namespace Composable;

/// <summary>Newton's method on a linear problem whose corners, L1 penalty and bounds have been smoothed by a given amount.</summary>
internal sealed class BarrierNewton<T>(PenalisedSum<T> problem, NewtonSolver<T> solver, VariableBarrier<T> barrier) : IRowPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _direction = new T[problem.Shape.Dimension];
    private readonly T[] _gradient = new T[problem.Shape.Dimension];
    private double _trialStep;

    /// <summary>The current point, strictly inside the bounds.</summary>
    public T[] Point { get; } = new T[problem.Shape.Dimension];

    private NewtonSystem<T> System => solver.System;

    /// <summary>The μ at which the barrier changes the objective by about this much.</summary>
    public double Mu(double smoothing) => smoothing / Math.Max(1, barrier.Count);

    /// <summary>Sets the system up at the point, and returns the survey of the smoothed rows there.</summary>
    public SlopeSurvey<T> Linearize(double smoothing)
    {
        System.Model.Begin(problem, Point, smoothing);
        System.Survey.Take();
        for (int j = 0; j < Point.Length; j++)
        {
            var (slope, curvature) = barrier.Derivatives(j, Point[j].ToDouble(), Mu(smoothing));
            System.Diagonal[j] = problem.L2Of(j) + curvature;
            System.Pulls[j] = slope;
            System.Held[j] = barrier.IsFixed(j);
        }

        return System.Survey;
    }

    /// <summary>Finds the Newton step, and returns its decrement.</summary>
    public double FindStep(double smoothing)
    {
        Linearize(smoothing);
        System.WriteResidual(_gradient);
        _gradient.CopyTo(_direction);
        solver.Solve(_direction);
        return Vectors.Dot<T>(_gradient, _direction);
    }

    /// <summary>Moves along the step that was just found, and returns how much of it was taken.</summary>
    public double Move(double smoothing, double decrement)
    {
        System.Model.Begin(problem, Point, smoothing);
        var search = new SlopeSearch(decrement, barrier.LongestStep(Point, _direction));
        bool goesOn = true;
        while (goesOn)
            goesOn = search.Tell(SlopeAt(search.Step, Mu(smoothing)));

        Vectors.AddScaled<T>(Point, search.Step, _direction);
        barrier.KeepInside(Point);
        return search.Step;
    }

    double IRowPass<T>.Run(RowTerms<T> terms, scoped RowSet rows, scoped Span<T> sums)
    {
        var tile = System.Model.Load(terms, rows);
        System.Model.Multiply(terms, rows, _direction, tile, tile.Changes);
        for (int output = 0; output < tile.Outputs; output++)
            Vectors.AddScaled<T>(tile.Line(tile.Margins, output), _trialStep, tile.Line(tile.Changes, output));
        problem.RowModel.Linearize(terms, tile, hasChanges: false, System.Model.Settings);
        double slope = 0;
        for (int output = 0; output < tile.Outputs; output++)
            slope += Vectors.Dot<T>(tile.Line(tile.Slopes, output), tile.Line(tile.Changes, output));
        return slope;
    }

    private double SlopeAt(double step, double mu)
    {
        _trialStep = step;
        double slope = System.Model.Run(this, []);
        for (int j = 0; j < Point.Length; j++)
        {
            double rate = _direction[j].ToDouble(), value = Point[j].ToDouble() + (step * rate);
            slope += rate == 0 ? 0 : rate * ((problem.L2Of(j) * value) + barrier.Derivatives(j, value, mu).Slope);
        }

        return slope;
    }
}
