namespace Composable.Presets;

/// <summary>L-BFGS from a sketched Hessian on a growing sample: the fastest for up to a few thousand features.</summary>
[Solver]
[GrowingSample]
[SketchedHessian]
[Lbfgs(Memory = 5)]
public static partial class SketchedSolver;

/// <summary>L-BFGS from the Hessian's diagonal with a nearly exact line search: the fastest for many sparse features.</summary>
[Solver]
[DiagonalInitialMetric]
[Lbfgs]
[MarginLineSearch]
public static partial class WideSolver;

/// <summary>Chooses between <see cref="SketchedSolver"/> and <see cref="WideSolver"/> by the data's shape.</summary>
public static class AutoSolver
{
    /// <summary>Minimises a linear problem with the solver that suits it. The result says which that was.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">The tolerance, budget and other settings.</param>
    /// <param name="start">The first point. By default zeros.</param>
    public static SolverResult<T> Fit<T>(this LinearProblem<T> problem, SolverOptions? options = null, ReadOnlySpan<T> start = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new SolverOptions();

        // One array is the start and the result. Writing it before it is read costs half the page faults.
        T[] point = start.IsEmpty ? GC.AllocateUninitializedArray<T>(problem.Dimension) : start.ToArray();
        point.AsSpan(start.Length).Clear();
        if (problem.IsNarrow)
            return SketchedSolver.Minimize(problem, point, new(options), point);

        // Each pair adds four passes over the variables to a step. They should cost well under a pass over the data.
        int memory = (int)Math.Clamp(problem.Data.Features.Entries / (10L * problem.Dimension), 2, 10);
        return WideSolver.Minimize(problem, point, new(options) { Memory = memory }, point);
    }
}
