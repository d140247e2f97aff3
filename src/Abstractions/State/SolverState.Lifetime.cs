using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Composable.Authoring;

// How a run begins and ends.
public partial struct SolverState<T> : IDisposable
{
    private readonly ThreadLimit _threads;

    /// <summary>Begins a run. Generated code does this; a test of a component can too.</summary>
    /// <param name="dimension">The objective's number of variables.</param>
    /// <param name="start">The first point.</param>
    /// <param name="options">The caller's settings.</param>
    /// <exception cref="ArgumentException">The start has the wrong length or is not finite.</exception>
    public SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        CheckStart(dimension, start);
        PinnedArray.CheckTotal(6.0 * dimension * Unsafe.SizeOf<T>());
        _startTime = Stopwatch.GetTimestamp();
        Options = options;
        _arena = new Arena(default, options.Workspace is { } workspace ? Workspace.Acquire(workspace) : null);
        _random = new RandomSource(options.Seed);
        _maxIterations = options.MaxIterations ?? long.MaxValue;
        _maxPasses = options.MaxPasses ?? DefaultPasses;
        _threads = new ThreadLimit(options.Threads);
        _point = Reserve<T>(dimension);
        _gradient = Allocate<T>(dimension);
        _direction = Reserve<T>(dimension);
        _anchor = Reserve<T>(dimension);
        _anchorGradient = Reserve<T>(dimension);
        _best = Reserve<T>(dimension);
        start.CopyTo(_point);
        start.CopyTo(_anchor);
        _bestIsAnchor = true;
        EpochLength = 1;
    }

    /// <summary>The result of the run that has just ended.</summary>
    /// <param name="solver">The name of the solver.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverResult<T> Finish(string solver)
    {
        SettleEstimates();

        // Convergence is a claim about the anchor. It does not carry over to an earlier, lower point.
        if (Status == SolverStatus.Converged && !_bestIsAnchor)
        {
            if (AnchorValue <= _bestValue + Precision<T>.Noise(AnchorValue))
                (_bestIsAnchor, _bestValue, _bestGradientNorm) = (true, AnchorValue, GradientNorm);
            else
                Stop(SolverStatus.Stalled, "The run came to rest above a point that it had passed. The result is that earlier point.");
        }

        return new SolverResult<T>
        {
            Point = (_bestIsAnchor ? _anchor : _best).Span.ToArray(),
            Value = _bestValue.To<T>(),
            GradientNorm = _bestGradientNorm.To<T>(),
            Status = Status,
            Message = _message ?? StatusMessages.Describe(Status),
            Solver = solver,
            Iterations = Iterations,
            Passes = Passes,
            Repairs = _repairs,
            Restarts = _restarts,
            Elapsed = Stopwatch.GetElapsedTime(_startTime),
        };
    }

    /// <summary>Gives the run's memory back. No buffer may be used afterwards.</summary>
    public void Dispose()
    {
        _arena.Release();
        _threads.Dispose();
    }

    private static void CheckStart(int dimension, ReadOnlySpan<T> start)
    {
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
            throw new NotSupportedException($"Solvers work in float or double, not in {typeof(T).Name}.");
        if (start.Length != dimension)
            throw new ArgumentException($"The start has {start.Length} values, but the objective has {dimension} variables.", nameof(start));
        if (dimension == 0)
            throw new ArgumentException("The start is empty: there is nothing to minimise over.", nameof(start));

        for (int i = 0; i < start.Length; i++)
        {
            if (!T.IsFinite(start[i]))
                throw new ArgumentException(Invariant($"The start must be finite, but start[{i}] is {start[i]}."), nameof(start));
        }
    }
}
