using Composable.Presets;

namespace Composable;

/// <summary>Minimises a problem from a start. It lets a path or a cross-validation use a solver of your own.</summary>
/// <typeparam name="T">The number type.</typeparam>
public delegate SolverResult<T> LinearSolver<T>(LinearProblem<T> problem, T[] start, SolverOptions options)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Fits linear problems without a declaration: one, a path of penalties, or the best of them by cross-validation.</summary>
public static partial class LinearFitting
{
    /// <summary>
    /// L-BFGS keeps one pair for this many entries a column. A pair costs 4d operations a step, so all cost less than a pass.
    /// </summary>
    private const double EntriesPerPair = 10;

    /// <summary>One pair is little better than none, and more than ten seldom save steps.</summary>
    private const int LeastPairs = 2, MostPairs = 10;

    /// <summary>The barrier method takes about this many direct solves. The preset gets as long first, so at most half is lost.</summary>
    private const double SolvesOfABarrier = 40;

    /// <summary>Well-behaved problems end within the first of these many passes. The second leaves the barrier half the default budget.</summary>
    private const double LeastPatience = 300, MostPatience = 5000;

    /// <summary>The presets for narrow problems factor a Hessian every few steps, which no pass shows. A few dozen steps are usual.</summary>
    private const long StepsOfANarrowFit = 100;

    /// <summary>
    /// Minimises a linear problem with the preset that suits its shape, and then by a barrier method if that falls
    /// short. The result's stages say which ran.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">The tolerance, budget and other settings.</param>
    /// <param name="start">The first point. By default zeros.</param>
    public static SolverResult<T> Fit<T>(this LinearProblem<T> problem, SolverOptions? options = null, ReadOnlySpan<T> start = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new SolverOptions();
        if (!start.IsEmpty && start.Length != problem.Dimension)
            return FitAllColumns(problem, options, start);

        return ColumnSubset<T>.WithoutEmptyColumns(problem, options) is { } subset
            ? subset.Widen(FitAllColumns(subset.Problem, subset.Narrow(options), subset.Narrow(start)))
            : FitAllColumns(problem, options, start);
    }

    /// <summary>On sparse data with a row or more for each column, L-BFGS needs fewer passes than coordinate descent.</summary>
    internal static bool UsesWorkingSet<T>(LinearProblem<T> problem, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => (problem.L1 > 0 || options.Bounds is not null)
            && problem.HasSingleRows
            && (problem.Dimension > problem.Rows || !(problem.IsNarrow || problem.Sum is LocalSum<T> { Terms.Matrix.IsSparse: true }));

    internal static SolverResult<T> FitAllColumns<T>(LinearProblem<T> problem, SolverOptions options, ReadOnlySpan<T> start)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // One array is the start and the result. Writing it before it is read costs half the page faults.
        T[] point = start.IsEmpty ? GC.AllocateUninitializedArray<T>(problem.Dimension) : start.ToArray();
        point.AsSpan(start.Length).Clear();
        var result = FitFast(problem, problem.DirectSolve.IsPossible ? BeforeBarrier(problem, options) : options, point);
        return result.Status switch
        {
            SolverStatus.PassLimit or SolverStatus.IterationLimit => ThenBarrier(result, problem, options, StageReason.Slow),
            SolverStatus.Stalled or SolverStatus.Diverged => ThenBarrier(result, problem, options, StageReason.Failed),
            _ => result,
        };
    }

    private static SolverResult<T> ThenBarrier<T>(SolverResult<T> result, LinearProblem<T> problem, SolverOptions options, StageReason reason)
        where T : unmanaged, IFloatingPointIeee754<T> => result.Then(options, reason, rest => BarrierSolver.Minimize(problem, rest));

    /// <summary>The preset's share of the budget.</summary>
    private static SolverOptions BeforeBarrier<T>(LinearProblem<T> problem, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => options with
        {
            MaxPasses = Cascade.Allot(options, Math.Clamp(SolvesOfABarrier * problem.DirectSolve.Passes, LeastPatience, MostPatience)),
            MaxIterations = problem.IsNarrow ? Math.Min(options.MaxIterations ?? long.MaxValue, StepsOfANarrowFit) : options.MaxIterations,
        };

    private static SolverResult<T> FitFast<T>(LinearProblem<T> problem, SolverOptions options, T[] point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool isConstrained = problem.L1 > 0 || options.Bounds is not null;
        if (UsesWorkingSet(problem, options))
            return WorkingSetSolver.Minimize(problem, point, new(options), point);

        if (problem.IsNarrow)
        {
            return isConstrained
                ? ProximalNewtonSolver.Minimize(problem, point, new(options), point)
                : SketchedSolver.Minimize(problem, point, new(options), point);
        }

        if (isConstrained || problem.IsStreamed)
            return LbfgsSolver.Minimize(problem, point, new(options), point);

        if (problem.HasNarrowClasses)
            return ClassFactorSolver.Minimize(problem, point, new(options), point);

        // In float the rounding errors of the dual's sums would hide its gap.
        if (typeof(T) == typeof(double) && problem is { HasQuadraticRows: true, L2: > 0 } && problem.Dimension > problem.Rows)
            return DualSolver.Minimize(problem, point, new(options), point);

        int pairs = (int)Math.Clamp(problem.EntriesPerColumn / EntriesPerPair, LeastPairs, MostPairs);
        return WideSolver.Minimize(problem, point, new(options) { Memory = pairs }, point);
    }
}
