namespace Composable.Authoring;

/// <summary>Solves the damped systems of a quadratic model, for <see cref="LevenbergMarquardt{T, TModel, TSolver}"/>.</summary>
/// <typeparam name="T">The number type.</typeparam>
/// <typeparam name="TModel">The model whose matrix it can read.</typeparam>
public interface ILinearSolver<T, TModel>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TModel : IQuadraticModel<T>
{
    /// <summary>Writes the step p that solves the system in the free variables, and is 0 in the held ones.</summary>
    LinearSolution Solve(ref SolverState<T> state, scoped ref TModel model, scoped in DampedSystem system, scoped Span<double> move);
}

/// <summary>The system (B + λ·D²)·p = −g, without the rows and columns of the variables that are held.</summary>
public readonly ref struct DampedSystem
{
    /// <summary>g, which is 0 in the held variables.</summary>
    public ReadOnlySpan<double> Slope { get; init; }

    /// <summary>Whether a bound, or the zero of an L1 penalty, holds each variable.</summary>
    public ReadOnlySpan<bool> IsHeld { get; init; }

    /// <summary>The diagonal of D, which is positive.</summary>
    public ReadOnlySpan<double> Scales { get; init; }

    /// <summary>λ, which is not negative.</summary>
    public double Damping { get; init; }

    /// <summary>Whether B or D has changed since the last solve.</summary>
    public bool IsNewMatrix { get; init; }

    /// <summary>Whether the stopping test may end the run on this step, so that an iterative solver should go on to full accuracy.</summary>
    public bool IsDecisive { get; init; }
}

/// <summary>How a linear solve has ended.</summary>
public enum SolveOutcome
{
    /// <summary>There is no step, as the matrix is not positive definite. More damping will be tried.</summary>
    Failed,

    /// <summary>The step is an early iterate of conjugate gradients, or another that minimises the damped model along itself.</summary>
    Approximate,

    /// <summary>The step solves the system, but B is singular in the free variables.</summary>
    Undetermined,

    /// <summary>The step is the one solution.</summary>
    Exact,
}

/// <summary>What a linear solver reports of its step.</summary>
/// <param name="outcome">How the solve has ended.</param>
public readonly struct LinearSolution(SolveOutcome outcome)
{
    /// <summary>How the solve has ended.</summary>
    public SolveOutcome Outcome { get; } = outcome;

    /// <summary>
    /// −‖Dp‖ over its derivative by λ, which is ‖Dp‖²/(qᵀ(B + λ·D²)⁻¹q) with q = D²p. It speeds up the search for a damping that fits a
    /// radius. Left at 0, it is estimated.
    /// </summary>
    public double Stiffness { get; init; }
}
