using Composable.Authoring;

namespace Composable;

/// <summary>
/// The settings of every run. Each generated solver has an <c>Options</c> type that adds those of its components.
/// </summary>
public record SolverOptions
{
    /// <summary>When to stop; larger is looser, and 0 runs to the limit of precision.</summary>
    /// <remarks>
    /// For a linear problem, or any <see cref="IGapEstimate{T}"/>, it bounds (f − f*)/f*, by default to 1e-6.
    /// For other objectives it bounds each partial derivative, and the share of the value that a Newton step can still gain.
    /// For a linear system or an inverse it bounds the relative residual. Both default to 1e-8 in double and 1e-4 in float.
    /// </remarks>
    public double? Tolerance { get; init => field = Guard.AtLeast(value, 0, nameof(Tolerance)); }

    /// <summary>The most steps to take. By default there is no limit.</summary>
    public long? MaxIterations { get; init => field = Guard.AtLeast(value, 0, nameof(MaxIterations)); }

    /// <summary>
    /// The passes after which no more steps are begun. A pass is one evaluation of the whole objective, or n rows
    /// visited for any purpose. The default is 10,000, or 2,000 for a solver that draws batches. On a linear problem with few
    /// rows and unequal weights, the presets for SVRG, SARAH, SAG and SAGA raise it, as if each row were repeated by its weight.
    /// </summary>
    public double? MaxPasses { get; init => field = Guard.AtLeast(value, 0, nameof(MaxPasses)); }

    /// <summary>The time after which no more epochs are begun. By default there is no limit.</summary>
    public TimeSpan? MaxTime
    {
        get;
        init
        {
            Guard.AtLeast(value?.TotalSeconds, 0, nameof(MaxTime));
            field = value;
        }
    }

    /// <summary>The seed of all random choices. On one machine a seed gives the same bits for any number of threads.</summary>
    public long Seed { get; init; }

    /// <summary>The most threads to use. The default is one a core.</summary>
    public int? Threads { get; init => field = Guard.AtLeast(value, 1, nameof(Threads)); }

    /// <summary>Called at the start and after each epoch. Returns whether to go on.</summary>
    public Func<SolverProgress, bool>? Observer { get; init; }

    /// <summary>Like <see cref="Observer"/>, and also gets the point. Copy it to keep it.</summary>
    public Func<SolverProgress, ReadOnlySpan<double>, bool>? PointObserver { get; init; }

    /// <summary>Ends the run with <see cref="SolverStatus.Cancelled"/> and the best point so far.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>
    /// Bounds on the variables. A start outside them is moved onto them. A solver that cannot honour them throws.
    /// </summary>
    public Bounds? Bounds { get; init; }

    /// <summary>
    /// Called with a copy of the latest accepted point, at most once in each <see cref="CheckpointInterval"/>. A later
    /// run can start from it.
    /// </summary>
    public Action<double[]>? Checkpoint { get; init; }

    /// <summary>The least time between calls of <see cref="Checkpoint"/>. The default is a minute.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Memory to reuse from one run to the next.</summary>
    public Workspace? Workspace { get; init; }

    /// <summary>
    /// The sparse Jacobian or Hessian that this objective gave before. A sparse solver overwrites its values, and need not find the pattern
    /// again. It serves one run at a time.
    /// </summary>
    public SparseRows? SparsePattern { get; init; }
}
