namespace Composable;

/// <summary>
/// Minimises under equalities and inequalities by a primal-dual interior-point method with a filter (Wächter and Biegler 2006). It uses
/// sparse first and second derivatives where the model offers them, as a generated one does. <c>Fit</c> starts with this method.
/// </summary>
public static class InteriorPoint
{
    /// <summary>Runs the method alone, without the fallback that <c>Fit</c> has.</summary>
    /// <param name="model">The objective and its constraints.</param>
    /// <param name="start">The first point. It need not be feasible.</param>
    /// <param name="options">The settings. Bounds hold at every point that is evaluated.</param>
    /// <returns>The last point, with its violation and multipliers.</returns>
    /// <exception cref="ArgumentException">The start is not finite or has the wrong length, or a count is negative.</exception>
    /// <exception cref="NotSupportedException">The model has an L1 penalty.</exception>
    public static SolverResult<double> Minimize<TModel>(TModel model, ReadOnlySpan<double> start, SolverOptions? options = null)
        where TModel : IObjective<double>, IConstraintFunctions
    {
        ConstrainedInput.Check(model, start);
        return Run(model, start, [], options ?? new(), new double[start.Length], new double[model.EqualityCount + model.InequalityCount]);
    }

    /// <summary>Runs with the memory and analysis that the workspace has kept, and writes the result into the two arrays.</summary>
    internal static SolverResult<double> Run(
        IObjective<double> model, ReadOnlySpan<double> start, ReadOnlySpan<double> firstMultipliers, SolverOptions options,
        double[] point, double[] multipliers)
    {
        if (model is IL1Penalty<double> { HasL1Penalty: true })
            throw new NotSupportedException("The interior-point method cannot honour an L1 penalty. Use AugmentedLagrangian.Minimize.");

        using var threads = new ThreadLimit(options.Threads);
        var workspace = options.Workspace is null ? null : Workspace.Acquire(options.Workspace);
        try
        {
            var run = Kept.In(workspace, model);
            var result = run.Minimize(model, start, firstMultipliers, options, point, multipliers);
            return ConstrainedInput.Audited(result, model, run.Walls.Lower.AsSpan(0, point.Length), run.Walls.Upper.AsSpan(0, point.Length), options);
        }
        finally
        {
            workspace?.Release();
        }
    }

    /// <summary>A run that a workspace keeps for the next model of the same type and shape.</summary>
    private sealed record Kept(Type Model, (int Variables, int Equalities, int Inequalities) Shape, InteriorRun Run)
    {
        public static InteriorRun In(Workspace? workspace, IObjective<double> model)
        {
            var constraints = (IConstraintFunctions)model;
            var shape = (model.Dimension, constraints.EqualityCount, constraints.InequalityCount);
            if (workspace?.Kept is Kept kept && kept.Model == model.GetType() && kept.Shape == shape)
                return kept.Run;

            var run = new InteriorRun(shape.Dimension, shape.EqualityCount, shape.InequalityCount);
            workspace?.Kept = new Kept(model.GetType(), shape, run);
            return run;
        }
    }
}
