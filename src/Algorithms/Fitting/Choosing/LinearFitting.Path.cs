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
    /// <summary>The weakest suggested penalty is at most this share of the strongest: three decades.</summary>
    private const double PathSpan = 1e-3;

    /// <summary>An L2 penalty of this many times the loss's mean curvature keeps the weights near 0.</summary>
    private const double StrongestL2 = 10;

    /// <summary>A path of L2 penalties reaches this share of the default, so that the default lies inside it.</summary>
    private const double WeakestL2 = 0.1;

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
        int[] order = [.. Enumerable.Range(0, values.Count).OrderByDescending(index => values[index])];
        double[] falling = [.. order.Select(index => values[index])];
        var walk = new PathWalk<T>(penalty, options, solver);
        var scout = penalty == Penalty.L1 && solver is null ? PathScout<T>.For(problem, options) : null;
        var results = new SolverResult<T>[values.Count];
        foreach (var (step, index) in order.Index())
            results[index] = walk.Fit(problems[index], scout?.Next(walk, falling.AsSpan(step)));

        return results;
    }

    internal static LinearProblem<T> With<T>(this LinearProblem<T> problem, Penalty penalty, double value)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            penalty == Penalty.L1 ? problem.WithPenalties(problem.L2, value) : problem.WithPenalties(value, problem.L1);
}
