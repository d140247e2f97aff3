using System.ComponentModel;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Composable.Authoring;

// Runs that solve a system or invert a matrix. The point is the whole unknown, the value is its residual, and there is no gradient.
public partial struct SolverState<T>
{
    private const int BuffersOfAnInversion = 5;

    private readonly Buffer<T> _rightHandSides;
    private readonly int _defaultSketchSize;

    /// <summary>Begins a run that solves A·x = b for one or more right-hand sides that lie one after another.</summary>
    /// <exception cref="ArgumentException">The shapes do not match, or a value is not finite.</exception>
    public SolverState(ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides, ReadOnlySpan<T> start, SolverOptions options)
        : this(CheckSystem(matrix, rightHandSides, start), start, Unbounded(options), hasGradient: false, stack: default)
    {
        rightHandSides.CopyTo(_rightHandSides = Reserve<T>(rightHandSides.Length));
        Rows = matrix.Rows;
        _defaultSketchSize = Math.Min(32, (int)Math.Ceiling(Math.Sqrt(Math.Min(Rows, matrix.Columns))));
    }

    /// <summary>Begins a run that inverts a matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not square, or the start has another shape.</exception>
    /// <exception cref="InsufficientMemoryException">The inverse does not fit.</exception>
    public SolverState(ILinearOperator<T> matrix, ReadOnlySpan<T> start, SolverOptions options)
        : this(CheckInversion(matrix, start), start, Unbounded(options), hasGradient: false, stack: default)
    {
        // A step reads and writes the whole inverse whatever its width, so a wide one costs little more.
        Rows = matrix.Rows;
        _defaultSketchSize = Math.Min(128, Math.Max(Rows / 8, (int)Math.Ceiling(Math.Sqrt(Rows))));
    }

    /// <summary>The right-hand sides of a system, one after another.</summary>
    public readonly ReadOnlySpan<T> RightHandSides => _rightHandSides;

    private readonly bool IsSystem => _gradient.Length == 0;

    /// <summary>Sets the steps between checks of the residual, and the budget that holds unless the caller gave one.</summary>
    public void UseEpochs(int length, double defaultPasses) => (EpochLength, _maxPasses) = (Math.Max(1, length), Options.MaxPasses ?? defaultPasses);

    /// <summary>Goes on from another point, and has <see cref="Stage.Restart"/> run. The caller has still to set that point's residual.</summary>
    public void RestartFrom(ReadOnlySpan<T> point)
    {
        point.CopyTo(Point);
        WasUndone = true;
        _restarts++;
    }

    /// <summary>The result of the run that has just ended.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SystemResult<T> FinishSystem()
    {
        var result = Finish("");
        return new SystemResult<T>
        {
            Solution = result.Point,
            Residual = _bestValue,
            Status = result.Status,
            Message = result.Message,
            Iterations = result.Iterations,
            Passes = result.Passes,
            Restarts = result.Restarts,
            Elapsed = result.Elapsed,
        };
    }

    private static SolverOptions Unbounded(SolverOptions options) =>
        options?.Bounds is null ? options! : throw new NotSupportedException("A linear system or an inverse cannot have bounds.");

    private static int CheckSystem(ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides, ReadOnlySpan<T> start)
    {
        CheckMatrix(matrix);
        if (rightHandSides.IsEmpty || rightHandSides.Length % matrix.Rows != 0)
            throw new ArgumentException($"The matrix has {matrix.Rows} rows, but the right-hand side has {rightHandSides.Length} values.", nameof(rightHandSides));

        CheckFinite(rightHandSides, nameof(rightHandSides));
        return CheckUnknowns((long)matrix.Columns * (rightHandSides.Length / matrix.Rows), start);
    }

    private static int CheckInversion(ILinearOperator<T> matrix, ReadOnlySpan<T> start)
    {
        CheckMatrix(matrix);
        if (matrix.Rows != matrix.Columns)
            throw new ArgumentException($"Only a square matrix has an inverse, but this one is {matrix.Rows} × {matrix.Columns}.", nameof(matrix));

        return CheckUnknowns((long)matrix.Rows * matrix.Rows, start);
    }

    private static void CheckMatrix(ILinearOperator<T> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows < 1 || matrix.Columns < 1)
            throw new ArgumentException($"The matrix is empty: {matrix.Rows} × {matrix.Columns}.", nameof(matrix));
    }

    private static int CheckUnknowns(long count, ReadOnlySpan<T> start)
    {
        double bytes = (double)BuffersOfAnInversion * count * Unsafe.SizeOf<T>();
        if (count > Array.MaxLength || !PinnedArray.Fits(bytes))
            throw new InsufficientMemoryException(Invariant($"The result has {count} entries, and finding it needs {bytes * 1e-9:0.#} GB, which does not fit in memory."));
        if (!start.IsEmpty)
            CheckStart((int)count, start);

        return (int)count;
    }
}
