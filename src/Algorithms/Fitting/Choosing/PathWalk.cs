namespace Composable;

/// <summary>Fits a path's problems one after another, and passes on to each what those before it have found.</summary>
internal sealed class PathWalk<T>(Penalty penalty, SolverOptions options, LinearSolver<T>? solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most by which an extrapolation may magnify the errors of the fits that it rests on.</summary>
    private const double MostMagnification = 10;

    /// <summary>The longest step in the penalty's logarithm over which a polynomial is trusted, a factor of about 4.5.</summary>
    private const double LongestExtrapolation = 1.5;

    /// <summary>An extrapolation rests on a parabola through the last fits, or on a line where an L1 penalty puts corners in the path.</summary>
    private const int PointsOfAParabola = 3, PointsOfALine = 2;

    private readonly List<(double Place, T[] Point)> _done = [];

    /// <summary>The last evaluation of the fits so far, if they share one.</summary>
    public LastEvaluation<T>? Last { get; private set; }

    /// <summary>Fits the next problem.</summary>
    /// <param name="problem">The problem, which no one else may use.</param>
    /// <param name="ahead">A fit of some of its columns, to start from and to count.</param>
    public SolverResult<T> Fit(LinearProblem<T> problem, SolverResult<T>? ahead = null)
    {
        double place = Math.Log(penalty == Penalty.L1 ? problem.L1 : problem.L2);
        bool sharesEvaluations = solver is null && LinearFitting.UsesWorkingSet(problem, options);
        problem.LastEvaluation = sharesEvaluations ? Last ??= new(problem.Dimension) : null;
        T[] start = ahead?.Point ?? Extrapolate(place, problem.Dimension, keepsSigns: problem.L1 > 0);
        var result = ahead?.Then(options, StageReason.Refinement, Solve) ?? Solve(options);
        _done.Add((place, result.Point));
        return result;

        SolverResult<T> Solve(SolverOptions own) => solver?.Invoke(problem, start, own) ?? LinearFitting.FitAllColumns(problem, own, start);
    }

    /// <summary>A walk that goes on from here on some of the columns, and that no callback hears of.</summary>
    public PathWalk<T> Narrow(ColumnSubset<T> subset)
    {
        var silent = options with { Observer = null, PointObserver = null, Checkpoint = null };
        var walk = new PathWalk<T>(penalty, subset.Narrow(silent), solver);
        walk._done.AddRange(_done.TakeLast(PointsOfAParabola).Select(fit => (fit.Place, subset.Narrow(fit.Point))));
        return walk;
    }

    /// <summary>
    /// The polynomial through the last few fits, in the penalty's logarithm. Over a long or uneven step, just the last fit.
    /// </summary>
    private T[] Extrapolate(double place, int dimension, bool keepsSigns)
    {
        var start = new T[dimension];
        var known = _done.TakeLast(keepsSigns ? PointsOfALine : PointsOfAParabola).ToList();
        if (known.Count == 0)
            return start;

        // Lagrange's basis polynomials, at the new place.
        double[] shares = [.. known.Select((one, i) => known
            .Where((_, j) => j != i)
            .Aggregate(1.0, (share, other) => share * (place - other.Place) / (one.Place - other.Place)))];
        if (!(shares.Sum(Math.Abs) < MostMagnification && known[^1].Place - place < LongestExtrapolation))
            return [.. known[^1].Point];

        for (int i = 0; i < known.Count; i++)
            Vectors.AddScaled<T>(start, shares[i], known[i].Point);

        if (!keepsSigns)
            return start;

        for (int j = 0; j < dimension; j++)
            start[j] = start[j] * known[^1].Point[j] > T.Zero ? start[j] : T.Zero;

        return start;
    }
}
