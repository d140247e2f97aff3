namespace Composable;

/// <summary>The penalty that a path varies. The other stays as the problem has it.</summary>
public enum Penalty
{
    /// <summary>The factor of ‖w‖²/2.</summary>
    L2,

    /// <summary>The factor of ‖w‖₁.</summary>
    L1,
}

// Fits for many penalties, each from those before it.
public static partial class LinearFitting
{
    /// <summary>A fit that takes no more steps than this shows that the sketch it was lent is still good.</summary>
    private const int StepsOnAGoodSketch = 3;

    /// <summary>The weakest suggested penalty is at most this share of the strongest: three decades.</summary>
    private const double PathSpan = 1e-3;

    /// <summary>An L2 penalty of this many times the loss's mean curvature keeps the weights near 0.</summary>
    private const double StrongestL2 = 10;

    /// <summary>A path of L2 penalties reaches this share of the default, so that the default lies inside it.</summary>
    private const double WeakestL2 = 0.1;

    /// <summary>The most by which an extrapolation may magnify the errors of the fits that it rests on.</summary>
    private const double MostMagnification = 10;

    /// <summary>The longest step in the penalty's logarithm over which a polynomial is trusted, a factor of about 4.5.</summary>
    private const double LongestExtrapolation = 1.5;

    /// <summary>Penalties that fall by equal factors, from one at which the weights are 0 or nearly so.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="penalty">
    /// The penalty to vary. L1 spans three decades. L2 runs from the loss's mean curvature down to a tenth of its
    /// default, and over at least three.
    /// </param>
    /// <param name="count">How many.</param>
    public static double[] SuggestPenalties<T>(this LinearProblem<T> problem, Penalty penalty, int count = 20)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 2);
        var bare = problem.WithPenalties(0);
        T[] point = FitIntercepts(bare), sizes = new T[point.Length], isWeight = new T[point.Length];

        // The weights' slopes set the scale of L1, and their curvatures that of L2. Until it is filled, isWeight is spare room.
        if (penalty == Penalty.L1)
            bare.Evaluate(point, sizes);
        else
            bare.Diagonal(point, default, sizes, isWeight, new double[bare.Shape.Outputs]);

        bare.FillWeights(isWeight, 1);
        var each = sizes.Where((_, j) => isWeight[j] > T.Zero).Select(static size => Math.Abs(size.ToDouble())).DefaultIfEmpty();
        double strongest = penalty == Penalty.L1 ? each.Max() : StrongestL2 * each.Average();
        double top = strongest > 0 ? strongest : 1;
        double ratio = penalty == Penalty.L1 ? PathSpan : Math.Min(PathSpan, WeakestL2 / (top * problem.Shape.MeanWeight * problem.Rows));
        return [.. Enumerable.Range(0, count).Select(index => top * Math.Pow(ratio, index / (count - 1.0)))];

        static T[] FitIntercepts(LinearProblem<T> bare) =>
            Presets.LbfgsSolver.Minimize(bare, new T[bare.Dimension], new() { Bounds = bare.WeightBounds(0, 0) }).Point;
    }

    /// <summary>
    /// Fits the problem with each penalty, from the strongest down, each from a point extrapolated from the fits before it.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="penalty">The penalty to vary.</param>
    /// <param name="values">Its values, in any order.</param>
    /// <param name="options">The settings of each fit.</param>
    /// <param name="solver">The solver. By default that of <see cref="Fit"/>.</param>
    /// <returns>A result for each value, in the values' order.</returns>
    /// <exception cref="ArgumentException">There is no value, or one is negative.</exception>
    public static IReadOnlyList<SolverResult<T>> FitPath<T>(
        this LinearProblem<T> problem,
        Penalty penalty,
        IReadOnlyList<double> values,
        SolverOptions? options = null,
        LinearSolver<T>? solver = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(values);
        if (values.Count == 0)
            throw new ArgumentException("A path needs at least one penalty.", nameof(values));

        options ??= new();
        if (solver is null && ColumnSubset<T>.WithoutEmptyColumns(problem, options) is { } subset)
            return [.. subset.Problem.FitPath(penalty, values, subset.Narrow(options)).Select(subset.Widen)];

        // The fits of a path can share their memory, unless a caller's solver has other uses for the options.
        options = solver is null ? options with { Workspace = options.Workspace ?? new() } : options;
        var problems = values.Select(value => problem.With(penalty, value)).ToList();
        var results = new SolverResult<T>[values.Count];
        var done = new List<(double Place, T[] Point)>();
        var sketches = new SketchCache();
        LastEvaluation<T>? last = null;
        foreach (int index in Enumerable.Range(0, values.Count).OrderByDescending(index => values[index]))
        {
            problems[index].Sketches = sketches;
            double place = Math.Log(values[index]);

            // On a squared loss one Newton step is exact from any start, so the best start is one whose gradient is known.
            bool startsAtLast = solver is null && problem.LossName == LossNames.Squared && UsesWorkingSet(problems[index], options);
            problems[index].LastEvaluation = startsAtLast ? last ??= new(problem.Dimension) : null;
            T[] start = startsAtLast && done.Count > 0
                ? done[^1].Point
                : Extrapolate(done, place, problem.Dimension, keepsSigns: problems[index].L1 > 0);
            var result = solver?.Invoke(problems[index], start, options) ?? FitAllColumns(problems[index], options, start);
            results[index] = result;
            sketches.IsOnOffer = result.Iterations <= StepsOnAGoodSketch;
            done.Add((place, result.Point));
        }

        return results;
    }

    internal static LinearProblem<T> With<T>(this LinearProblem<T> problem, Penalty penalty, double value)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            penalty == Penalty.L1 ? problem.WithPenalties(problem.L2, value) : problem.WithPenalties(value, problem.L1);

    /// <summary>
    /// The polynomial through the last few fits, in the penalty's logarithm. Over a long or uneven step, just the last fit.
    /// </summary>
    private static T[] Extrapolate<T>(List<(double Place, T[] Point)> done, double place, int dimension, bool keepsSigns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var start = new T[dimension];
        var known = done.TakeLast(keepsSigns ? 2 : 3).ToList();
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
