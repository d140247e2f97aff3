using System.Diagnostics;

namespace Composable.Presets;

/// <summary>
/// Solves linear systems by sketch-and-project, with the components that suit the matrix. A square dense one goes to conjugate gradients
/// if it looks easy, and to <see cref="DenseSystemSolver"/> if it is not. Any other, a tiny one, and one that proves not to be positive
/// definite go to <see cref="AcceleratedSystemSolver"/>.
/// </summary>
public static class SystemSolver
{
    /// <summary>The attributes that declare the solver for a matrix that is not large and dense.</summary>
    public const string Declaration = AcceleratedSystemSolver.Declaration;

    /// <summary>A smaller matrix takes milliseconds either way.</summary>
    private const int LeastDenseRows = 32;

    /// <summary>Solves A·x = b.</summary>
    /// <param name="matrix">The matrix A.</param>
    /// <param name="rightHandSides">One b, or several one after another.</param>
    /// <param name="options">The tolerance, budget and other settings.</param>
    /// <param name="start">A first guess, laid out as the result is. By default zeros.</param>
    /// <returns>The iterate with the least residual, and why the run ended.</returns>
    public static SystemResult<T> Solve<T>(
        ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides, Options? options = null, ReadOnlySpan<T> start = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        options ??= Options.Default;
        if (matrix is not IMatrixBlocks<T> { Rows: >= LeastDenseRows } || matrix.Rows != matrix.Columns || options.NeedsGeneralSolver)
            return AcceleratedSystemSolver.Solve(matrix, rightHandSides, options.General, start);

        var result = SolveDense((IMatrixBlocks<T>)matrix, rightHandSides, options, start);
        if (result.Status is not (SolverStatus.NotPositiveDefinite or SolverStatus.Diverged))
            return WithTrueResidual(result, (IMatrixBlocks<T>)matrix, rightHandSides, options);

        var general = After(result, AcceleratedSystemSolver.Solve(matrix, rightHandSides, Rest(options, result).General, start));
        return general with { Restarts = general.Restarts + (result.Iterations > 0 ? 1 : 0) };
    }

    /// <summary>Pivots and factors cost about ten passes, so a matrix that looks easy gets them only if it stalls without.</summary>
    private static SystemResult<T> SolveDense<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<T> rightHandSides, Options options, ReadOnlySpan<T> start)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (options.SketchSize > 0 || !LooksEasy(matrix, rightHandSides, options, start, out bool isUniform))
            return DenseSystemSolver.Solve(matrix, rightHandSides, new(options) { SketchSize = options.SketchSize }, start);

        var plain = DiagonalSystemSolver.Solve(matrix, rightHandSides, new(options) { IsUniform = isUniform }, start);
        return plain.Status is SolverStatus.Stalled or SolverStatus.Diverged
            ? After(plain, DenseSystemSolver.Solve(matrix, rightHandSides, new(Rest(options, plain)), plain.Solution))
            : plain;
    }

    private static bool LooksEasy<T>(
        IMatrixBlocks<T> matrix, ReadOnlySpan<T> rightHandSides, Options options, ReadOnlySpan<T> start, out bool isUniform)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var state = new SolverState<T>(matrix, rightHandSides, start, options);
        try
        {
            return BlockTrial.IsEasy(ref state, matrix, out isUniform);
        }
        finally
        {
            state.Dispose();
        }
    }

    private static Options Rest<T>(Options options, SystemResult<T> spent) => Cascade.After(options, spent.Iterations, spent.Passes, spent.Elapsed);

    private static SystemResult<T> After<T>(SystemResult<T> earlier, SystemResult<T> later) => later with
    {
        Iterations = earlier.Iterations + later.Iterations,
        Passes = earlier.Passes + later.Passes,
        Elapsed = earlier.Elapsed + later.Elapsed,
    };

    /// <summary>
    /// Short of convergence, the dense solvers' residual rests on a symmetry that they have only sampled. A pass over a large computed
    /// matrix takes many seconds, though, which an interrupted run does not have.
    /// </summary>
    private static SystemResult<T> WithTrueResidual<T>(SystemResult<T> result, IMatrixBlocks<T> matrix, ReadOnlySpan<T> sides, Options options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (result.Converged || (matrix.IsComputed && result.Status is SolverStatus.Cancelled or SolverStatus.TimeLimit))
            return result;

        using var threads = new ThreadLimit(options.Threads);
        long began = Stopwatch.GetTimestamp();
        var residual = new T[sides.Length];
        KeptResidual<T>.Compute(matrix, sides, result.Solution, residual);
        double size = Vectors.Norm<T>(residual) / KeptResidual<T>.ScaleOf(sides);
        return result with { Residual = size, Elapsed = result.Elapsed + Stopwatch.GetElapsedTime(began) };
    }

    /// <summary>The settings of a run. Those that only <see cref="AcceleratedSystemSolver"/> has choose that solver when they are set.</summary>
    public sealed record Options : SolverOptions
    {
        /// <summary>Starts from the default settings.</summary>
        public Options()
        {
        }

        /// <summary>Starts from the default settings, with those common to all solvers taken from <paramref name="common"/>.</summary>
        public Options(SolverOptions common)
            : base(common)
        {
        }

        /// <summary>The default settings.</summary>
        public static Options Default { get; } = new();

        /// <summary>The equations in a step. By default the solver chooses.</summary>
        public int SketchSize { get; init => field = Guard.Setting(value, value >= 0, nameof(SketchSize), "at least 1"); }

        /// <inheritdoc cref="SystemProjectionAttribute.Norm"/>
        public SystemNorm Norm { get; init; }

        /// <inheritdoc cref="SystemProjectionAttribute.EpochLength"/>
        public int EpochLength { get; init => field = Guard.Setting(value, value >= 0, nameof(EpochLength), "at least 1"); }

        /// <inheritdoc cref="AcceleratedAttribute.Mu"/>
        public double Mu { get; init => field = Guard.Setting(value, value is >= 0 and <= 1, nameof(Mu), "above 0 and at most 1"); }

        /// <inheritdoc cref="AcceleratedAttribute.Nu"/>
        public double Nu { get; init => field = Guard.Setting(value, value is 0 or (>= 1 and <= double.MaxValue), nameof(Nu), "at least 1"); }

        /// <inheritdoc cref="AcceleratedAttribute.Monitored"/>
        public bool Monitored { get; init; } = true;

        internal bool NeedsGeneralSolver => Norm == SystemNorm.Euclidean || EpochLength > 0 || Mu > 0 || Nu > 0 || !Monitored;

        internal AcceleratedSystemSolver.Options General =>
            new(this) { SketchSize = SketchSize, Norm = Norm, EpochLength = EpochLength, Mu = Mu, Nu = Nu, Monitored = Monitored };
    }
}
