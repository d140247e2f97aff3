namespace Composable.Presets;

/// <summary>
/// Solves linear systems by sketch-and-project, with the components that suit the matrix. A large square dense one goes to
/// <see cref="DenseSystemSolver"/>. Any other, and one that proves not to be positive definite, goes to <see cref="AcceleratedSystemSolver"/>.
/// </summary>
public static class SystemSolver
{
    /// <summary>The attributes that declare the solver for a matrix that is not large and dense.</summary>
    public const string Declaration = AcceleratedSystemSolver.Declaration;

    /// <summary>A smaller matrix stays in the cache, and takes milliseconds either way.</summary>
    private const int LeastDenseRows = 256;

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

        var dense = DenseSystemSolver.Solve(matrix, rightHandSides, new(options) { SketchSize = options.SketchSize }, start);
        if (dense.Status is not (SolverStatus.NotPositiveDefinite or SolverStatus.Diverged))
            return dense.Converged || dense.Status == SolverStatus.Cancelled ? dense : WithTrueResidual(dense, matrix, rightHandSides);

        var general = AcceleratedSystemSolver.Solve(matrix, rightHandSides, Remaining(options.General, dense), start);
        return general with
        {
            Iterations = dense.Iterations + general.Iterations,
            Passes = dense.Passes + general.Passes,
            Restarts = general.Restarts + (dense.Iterations > 0 ? 1 : 0),
            Elapsed = dense.Elapsed + general.Elapsed,
        };
    }

    private static AcceleratedSystemSolver.Options Remaining<T>(AcceleratedSystemSolver.Options options, SystemResult<T> spent) => options with
    {
        MaxIterations = options.MaxIterations - spent.Iterations,
        MaxPasses = options.MaxPasses is { } passes ? Math.Max(0, passes - spent.Passes) : null,
        MaxTime = options.MaxTime < spent.Elapsed ? TimeSpan.Zero : options.MaxTime - spent.Elapsed,
    };

    /// <summary>Short of convergence, the dense solver's residual rests on a symmetry that it has only sampled.</summary>
    private static SystemResult<T> WithTrueResidual<T>(SystemResult<T> result, ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var residual = new T[rightHandSides.Length];
        KeptResidual<T>.Compute((IMatrixBlocks<T>)matrix, rightHandSides, result.Solution, residual);
        return result with { Residual = Vectors.Norm<T>(residual) / KeptResidual<T>.ScaleOf(rightHandSides) };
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
