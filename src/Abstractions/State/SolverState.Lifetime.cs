using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Composable.Authoring;

// How a run begins and ends.
public partial struct SolverState<T> : IDisposable
{
    private readonly ThreadLimit _threads;

    /// <summary>Begins a minimisation. Generated code does this; a test of a component can too.</summary>
    /// <param name="dimension">The objective's number of variables.</param>
    /// <param name="start">The first point.</param>
    /// <param name="options">The caller's settings.</param>
    /// <exception cref="ArgumentException">The start has the wrong length or is not finite.</exception>
    public SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options)
        : this(CheckStart(dimension, start), start, options, hasGradient: true, stack: default)
    {
    }

    /// <summary>Begins a minimisation whose dimension was declared, with its buffers in memory that must be on the stack.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options, int declaredDimension, Span<byte> stack)
        : this(CheckStart(CheckDeclared(dimension, declaredDimension), start), start, options, hasGradient: true, stack)
    {
    }

    private SolverState(int dimension, ReadOnlySpan<T> start, SolverOptions options, bool hasGradient, Span<byte> stack)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
            throw new NotSupportedException($"Solvers work in float or double, not in {typeof(T).Name}.");

        PinnedArray.CheckTotal((hasGradient ? 8.0 : 4.0) * dimension * Unsafe.SizeOf<T>());
        _startTime = Stopwatch.GetTimestamp();
        Options = options;
        _arena = new Arena(stack, options.Workspace is { } workspace ? Workspace.Acquire(workspace) : null);
        _random = new RandomSource(options.Seed);
        _maxIterations = options.MaxIterations ?? long.MaxValue;
        _maxPasses = options.MaxPasses ?? DefaultPasses;
        _point = start.IsEmpty ? Allocate<T>(dimension) : Reserve<T>(dimension);
        _anchor = Reserve<T>(dimension);
        _gradient = Allocate<T>(hasGradient ? dimension : 0);
        _direction = Reserve<T>(_gradient.Length);
        _anchorGradient = Reserve<T>(_gradient.Length);
        _best = Reserve<T>(dimension);
        start.CopyTo(_point);
        Point.CopyTo(_anchor);
        _bestIsAnchor = true;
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
        if (Status == SolverStatus.Converged && !_bestIsAnchor)
        {
            if (AnchorValue <= _bestValue + Precision<T>.Noise(AnchorValue))
                (_bestIsAnchor, _bestValue, _bestGradientNorm) = (true, AnchorValue, GradientNorm);
            else
                Stop(SolverStatus.Stalled, "The run came to rest above a point that it had passed. The result is that earlier point.");
        }

        (_bestIsAnchor ? _anchor : _best).Span.CopyTo(destination ??= GC.AllocateUninitializedArray<T>(Dimension));
        return new SolverResult<T>
        {
            Point = destination,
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

    private static int CheckDeclared(int dimension, int declared) => dimension == declared
        ? dimension
        : throw new ArgumentException($"The solver is declared for {declared} variables, but the objective has {dimension}.", nameof(dimension));

    private static int CheckStart(int dimension, ReadOnlySpan<T> start)
    {
        if (start.Length != dimension)
            throw new ArgumentException($"The start has {start.Length} values, but the problem has {dimension} variables.", nameof(start));
        if (dimension == 0)
            throw new ArgumentException("The start is empty: there is nothing to minimise over.", nameof(start));

        CheckFinite(start, nameof(start));
        return dimension;
    }

    private static void CheckFinite(ReadOnlySpan<T> values, string name)
    {
        for (int i = double.IsFinite(Norms.Euclidean(values)) ? values.Length : 0; i < values.Length; i++)
        {
            if (!T.IsFinite(values[i]))
                throw new ArgumentException(Invariant($"Values must be finite, but {name}[{i}] is {values[i]}."), name);
        }
    }
}
