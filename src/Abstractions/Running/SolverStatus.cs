namespace Composable;

/// <summary>Why a run ended.</summary>
public enum SolverStatus
{
    /// <summary>The run has not ended. A result never has this status.</summary>
    Running,

    /// <summary>The tolerance was met.</summary>
    Converged,

    /// <summary>Rounding error hides any further progress, and the tolerance is not met.</summary>
    PrecisionLimit,

    /// <summary>
    /// No step lowers the objective, though its gradient says that one should. The gradient may be wrong, or the
    /// objective not smooth.
    /// </summary>
    Stalled,

    /// <summary>The objective grew or fell without bound, or stopped being finite.</summary>
    Diverged,

    /// <summary>The objective or its gradient is not finite at the start.</summary>
    InvalidStart,

    /// <summary><see cref="SolverOptions.MaxIterations"/> was reached.</summary>
    IterationLimit,

    /// <summary><see cref="SolverOptions.MaxPasses"/> was reached.</summary>
    PassLimit,

    /// <summary><see cref="SolverOptions.MaxTime"/> was reached.</summary>
    TimeLimit,

    /// <summary><see cref="SolverOptions.CancellationToken"/> was cancelled.</summary>
    Cancelled,

    /// <summary><see cref="SolverOptions.Observer"/> or <see cref="SolverOptions.PointObserver"/> returned false.</summary>
    StoppedByObserver,

    /// <summary>A matrix that had to be positive definite proved not to be.</summary>
    NotPositiveDefinite,

    /// <summary>The constraints are violated, and no point nearby violates them less.</summary>
    Infeasible,
}
