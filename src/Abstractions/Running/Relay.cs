using System.Numerics;

namespace Composable;

/// <summary>Makes two solvers that run one after the other look like one run with one budget.</summary>
internal static class Relay
{
    /// <summary>The budget of a fit whose options set none.</summary>
    public const double DefaultPasses = 10_000;

    /// <summary>The options of the second solver, or null if the first has used up the budget.</summary>
    public static SolverOptions? Rest<T>(SolverOptions options, SolverResult<T> first)
        where T : IFloatingPointIeee754<T>
    {
        double passesLeft = (options.MaxPasses ?? DefaultPasses) - first.Passes;
        if (passesLeft <= 0 || first.Iterations >= options.MaxIterations)
            return null;

        return options with
        {
            MaxPasses = passesLeft,
            MaxIterations = options.MaxIterations - first.Iterations,
            MaxTime = options.MaxTime < first.Elapsed ? TimeSpan.Zero : options.MaxTime - first.Elapsed,
            Observer = options.Observer is { } observer ? Continued(observer, first) : null,
            PointObserver = options.PointObserver is { } pointObserver ? Continued(pointObserver, first) : null,
        };
    }

    /// <summary>The result of a run for which <see cref="Rest"/> has found no budget.</summary>
    public static SolverResult<T> OutOfBudget<T>(SolverOptions options, SolverResult<T> result)
        where T : IFloatingPointIeee754<T>
    {
        var status = result.Iterations >= options.MaxIterations ? SolverStatus.IterationLimit : SolverStatus.PassLimit;
        return result with { Status = status, Message = StatusMessages.Describe(status) };
    }

    /// <summary>The result that is kept, with the counts of both runs.</summary>
    public static SolverResult<T> Total<T>(SolverResult<T> kept, SolverResult<T> first, SolverResult<T> second)
        where T : IFloatingPointIeee754<T> => kept with
        {
            Iterations = first.Iterations + second.Iterations,
            Passes = first.Passes + second.Passes,
            Repairs = first.Repairs + second.Repairs,
            Restarts = first.Restarts + second.Restarts,
            Elapsed = first.Elapsed + second.Elapsed,
        };

    private static Func<SolverProgress, bool> Continued<T>(Func<SolverProgress, bool> observer, SolverResult<T> first)
        where T : IFloatingPointIeee754<T> => progress => observer(After(first, progress));

    private static Func<SolverProgress, ReadOnlySpan<double>, bool> Continued<T>(
        Func<SolverProgress, ReadOnlySpan<double>, bool> observer, SolverResult<T> first)
        where T : IFloatingPointIeee754<T> => (progress, point) => observer(After(first, progress), point);

    private static SolverProgress After<T>(SolverResult<T> first, SolverProgress progress)
        where T : IFloatingPointIeee754<T> => progress with
        {
            Iterations = first.Iterations + progress.Iterations,
            Passes = first.Passes + progress.Passes,
            Elapsed = first.Elapsed + progress.Elapsed,
        };
}
