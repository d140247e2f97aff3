namespace Composable;

/// <summary>Finds a root of as many equations as there are variables. The <c>Solve</c> method of an <c>[Equations]</c> struct calls this.</summary>
public static class EquationSolver
{
    /// <summary>Takes sparse Newton steps. Where those fail, the interior-point method seeks a point from which they work.</summary>
    /// <param name="model">The equations, as equalities. There may be no inequalities.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <returns>
    /// A result that is converged only at a root. Its violation is the largest residual, and its value their mean square. A local
    /// minimum of the residuals above 0 is <see cref="SolverStatus.Infeasible"/>.
    /// </returns>
    /// <exception cref="ArgumentException">The start is not finite, or not as long as the equations are many.</exception>
    public static SolverResult<double> Solve(IConstraintFunctions model, ReadOnlySpan<double> start, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.InequalityCount != 0)
            throw new ArgumentException($"Equations can have no inequalities, but InequalityCount is {model.InequalityCount}.", nameof(model));

        InputChecks<double>.Start(model.EqualityCount, start);
        options = ConstrainedInput.WithBudget(options ?? new());
        using var threads = new ThreadLimit(options.Threads);
        var result = new DampedNewton(model, start, options).Run();
        if (result.Status != SolverStatus.Stalled || result.Cause == StopCause.TooDense)
            return result;

        double[] first = start.ToArray();
        return result.Then(options, StageReason.Refinement, rest => Approach(model, first, rest));
    }

    /// <summary>A small violation is no proof of a root, so Newton's method has the last word.</summary>
    private static SolverResult<double> Approach(IConstraintFunctions model, double[] start, SolverOptions options)
    {
        var feasibility = model is ISparseConstraints sparse ? new SparseFeasibility(sparse) : new Feasibility(model);
        var near = InteriorPoint.Minimize(feasibility, start, options);
        double[] values = new double[start.Length];
        model.EvaluateConstraints(near.Point, values);
        near = near with { Value = DampedNewton.MeanSquare(values), Multipliers = [] };
        if (near.Status is not (SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled))
            return near;

        return Cascade.Limit(near, options) is not SolverStatus.Running and var limit
            ? near.EndedAs(limit)
            : near.Then(options, StageReason.Refinement, rest => new DampedNewton(model, near.Point, rest).Run());
    }

    /// <summary>The equations as the constraints of an objective that is 0.</summary>
    private class Feasibility(IConstraintFunctions model) : ISparseHessian<double>, IConstraintFunctions
    {
        public int Dimension => model.EqualityCount;

        public int EqualityCount => model.EqualityCount;

        public int InequalityCount => 0;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
        {
            gradient.Clear();
            return 0;
        }

        public SparseRows? SparseHessian(ReadOnlySpan<double> point, SparseRows? earlier, int maxEntries) =>
            earlier ?? new SparseRows([.. Enumerable.Range(0, Dimension + 1)], [.. Enumerable.Range(0, Dimension)], Dimension);

        public void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values) => model.EvaluateConstraints(point, values);

        public void AddConstraintGradients(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> gradient) =>
            model.AddConstraintGradients(point, weights, gradient);
    }

    private sealed class SparseFeasibility(ISparseConstraints model) : Feasibility(model), ISparseConstraints
    {
        public SparseRows? LinearizeConstraints(ReadOnlySpan<double> point, Span<double> values, SparseRows? earlier, int maxEntries) =>
            model.LinearizeConstraints(point, values, earlier, maxEntries);

        public SparseRows? ConstraintHessian(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, SparseRows? earlier, int maxEntries) =>
            model.ConstraintHessian(point, weights, earlier, maxEntries);
    }
}
