using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// How a run begins and ends.
public partial struct SolverState<T> : IDisposable
{
    /// <summary>The vectors that the state and the leanest components take between them.</summary>
    private const double LeastVectors = 4, LeastVectorsWithGradient = 8;

    private readonly ThreadLimit _threads;

    /// <summary>Begins a minimisation. Generated code does this; a test of a component can too.</summary>
    /// <param name="dimension">The objective's number of variables.</param>
    /// <param name="start">The first point.</param>
    /// <param name="options">The caller's settings.</param>
    /// <exception cref="ArgumentException">The start has the wrong length or is not finite.</exception>
    public SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options)
        : this(InputChecks<T>.Start(dimension, start), start, options, hasGradient: true, stack: default)
    {
    }

    /// <summary>Begins a minimisation whose dimension was declared, with its buffers in memory that must be on the stack.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options, int declaredDimension, Span<byte> stack)
        : this(InputChecks<T>.Start(InputChecks<T>.Declared(dimension, declaredDimension), start),
            start, options, hasGradient: true, stack)
    {
    }

    private SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options, bool hasGradient, Span<byte> stack)
    {
        ArgumentNullException.ThrowIfNull(options);
        PinnedArray.CheckTotal((hasGradient ? LeastVectorsWithGradient : LeastVectors) * dimension * Unsafe.SizeOf<T>());
        _budget = new Budget(options);
        _arena = new Arena(stack, options.Workspace is { } workspace ? Workspace.Acquire(workspace) : null);
        _random = new RandomSource(options.Seed);
        _point = start.IsEmpty ? Allocate<T>(dimension) : Reserve<T>(dimension);
        _anchor = Reserve<T>(dimension);
        _gradient = Allocate<T>(hasGradient ? dimension : 0);
        _direction = Reserve<T>(_gradient.Length);
        _anchorGradient = Reserve<T>(_gradient.Length);
        _best = new BestPoint<T>(Reserve<T>(dimension));
        start.CopyTo(_point);
        Point.CopyTo(_anchor);
        EpochLength = 1;
        _threads = new ThreadLimit(options.Threads);
    }

    /// <summary>The result of the run that has just ended.</summary>
    /// <param name="solver">The name of the solver.</param>
    /// <param name="destination">The array for the point, or null for a new one.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverResult<T> Finish(string solver, T[]? destination = null)
    {
        SettleEstimates();

        // Convergence is a claim about the anchor. It does not carry over to an earlier, lower point.
        if (Status == SolverStatus.Converged && !_best.IsAnchor)
        {
            if (AnchorValue <= _best.Value + Math.Max(ValueNoise, Precision<T>.Noise(AnchorValue)))
                _best.FollowAnchor(AnchorValue, GradientNorm);
            else
                Stop(SolverStatus.Stalled, "The run came to rest above a point that it had passed. The result is that earlier point.");
        }

        destination ??= GC.AllocateUninitializedArray<T>(Dimension);
        _best.Point(Anchor).CopyTo(destination);
        return new SolverResult<T>
        {
            Point = destination,
            Value = _best.Value.To<T>(),
            GradientNorm = _best.GradientNorm.To<T>(),
            Status = Status,
            Cause = _cause,
            Message = _message ?? StatusMessages.Describe(Status),
            Solver = solver,
            Iterations = Iterations,
            Passes = Passes,
            Repairs = _repairs,
            Restarts = _restarts,
            Elapsed = _budget.Elapsed,
        };
    }

    /// <summary>Gives the run's memory back. No buffer may be used afterwards.</summary>
    public void Dispose()
    {
        ObjectiveCell.ReleaseAll(ref _cells);
        _sum = null;
        _shared = default;
        _arena.Release();
        _threads.Dispose();
    }
}
