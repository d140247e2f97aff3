using System.ComponentModel;

namespace Composable.Authoring;

// Runs that solve a system or invert a matrix. The point is the whole unknown, the value is its residual, and there is no gradient.
public partial struct SolverState<T>
{
    private readonly SystemSetup<T> _system;

    /// <summary>Begins a run that solves A·x = b for one or more right-hand sides that lie one after another.</summary>
    /// <exception cref="ArgumentException">The shapes do not match, or a value is not finite.</exception>
    public SolverState(ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides, ReadOnlySpan<T> start, SolverOptions options)
        : this(InputChecks<T>.System(matrix, rightHandSides, start), start, InputChecks<T>.Unbounded(options),
            hasGradient: false, stack: default)
    {
        _system = SystemSetup<T>.ForSolve(matrix, Reserve<T>(rightHandSides.Length));
        rightHandSides.CopyTo(_system.RightHandSides);
        _budget.Rows = matrix.Rows;
    }

    /// <summary>Begins a run that inverts a matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not square, or the start has another shape.</exception>
    /// <exception cref="InsufficientMemoryException">The inverse does not fit.</exception>
    public SolverState(ILinearOperator<T> matrix, ReadOnlySpan<T> start, SolverOptions options)
        : this(InputChecks<T>.Inversion(matrix, start), start, InputChecks<T>.Unbounded(options), hasGradient: false, stack: default)
    {
        _system = SystemSetup<T>.ForInversion(matrix.Rows);
        _budget.Rows = matrix.Rows;
    }

    /// <summary>The right-hand sides of a system, one after another.</summary>
    public readonly ReadOnlySpan<T> RightHandSides => _system.RightHandSides;

    /// <summary>Sets the steps between checks of the residual, and the budget that holds unless the caller gave one.</summary>
    public void UseEpochs(int length, double defaultPasses)
    {
        EpochLength = length;
        _budget.UseDefaultPasses(defaultPasses);
    }

    /// <summary>The result of the run that has just ended.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SystemResult<T> FinishSystem()
    {
        var result = Finish("");
        return new SystemResult<T>
        {
            Solution = result.Point,
            Residual = _best.Value,
            Status = result.Status,
            Message = result.Message,
            Iterations = result.Iterations,
            Passes = result.Passes,
            Restarts = result.Restarts,
            Elapsed = result.Elapsed,
        };
    }
}
