using Composable.Presets;

namespace Composable;

/// <summary>Minimises under equalities and inequalities with any solver that needs only gradients. <c>Fit</c> falls back on this.</summary>
public static class AugmentedLagrangian
{
    /// <summary>The penalties make a problem ill-conditioned, and up to this size a dense metric repays its d² operations.</summary>
    private const int MostDenseVariables = 200;

    /// <summary>Minimises a series of augmented Lagrangians, until the point is both feasible and stationary.</summary>
    /// <param name="model">The objective and its constraints.</param>
    /// <param name="start">The first point. It need not be feasible.</param>
    /// <param name="options">The settings. Bounds hold at every point that is evaluated, and the budget is for the whole series.</param>
    /// <param name="solver">
    /// Minimises one function of the series, as in <c>(f, x, o) => MySolver.Minimize(f, x, new(o))</c>. The default is BFGS for
    /// few variables, and otherwise L-BFGS.
    /// </param>
    /// <returns>The last point, with the objective alone as its value, and with its violation and multipliers.</returns>
    /// <exception cref="ArgumentException">The start is not finite or has the wrong length, or a count is negative.</exception>
    public static SolverResult<T> Minimize<T, TModel>(
        TModel model,
        ReadOnlySpan<T> start,
        SolverOptions? options = null,
        Func<IObjective<T>, T[], SolverOptions, SolverResult<T>>? solver = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>, IConstraintFunctions
    {
        ConstrainedInput.Check(model, start);
        options ??= new SolverOptions();
        using var threads = new ThreadLimit(options.Threads);
        T[] lower = new T[start.Length], upper = new T[start.Length];
        (options.Bounds ?? Bounds.None).CopyTo<T>(lower, upper);
        IObjective<T> objective = model;
        var function = new LagrangianFunction<T>(objective, (IConstraintFunctions)objective);
        var result = new MultiplierRounds<T>(function, start, lower, upper, options, solver ?? QuasiNewton).Run();

        // The rounds see only a sum of the objective and its penalties, so they cannot hold it against its source.
        return ConstrainedInput.Audited<T>(result, objective, lower, upper, options);
    }

    private static SolverResult<T> QuasiNewton<T>(IObjective<T> function, T[] start, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => start.Length <= MostDenseVariables
            ? BfgsSolver.Minimize<T, IObjective<T>>(function, start, new(options))
            : LbfgsSolver.Minimize<T, IObjective<T>>(function, start, new(options));
}
