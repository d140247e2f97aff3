using System.Numerics.Tensors;

namespace Composable;

// The choice of a method for a model with equalities or inequalities.
public static partial class ModelFitting
{
    /// <summary>
    /// Up to this many variables and constraints, the augmented Lagrangian is quick enough to look for a feasible point that the
    /// interior-point method has missed.
    /// </summary>
    private const int MostForSecondOpinion = 500;

    /// <summary>It finds one within so many passes as a rule, but can take far more to agree that there is none.</summary>
    private const double PassesOfSecondOpinion = 3000;

    /// <summary>Minimises under constraints by the interior-point method, and by the augmented Lagrangian where that fails.</summary>
    /// <param name="model">The objective and its constraints.</param>
    /// <param name="start">The first point. It is not changed, and need not be feasible.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The start is not finite or has the wrong length, or a count is negative.</exception>
    public static SolverResult<T> FitConstrained<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>, IConstraintFunctions
    {
        ConstrainedInput.Check(model, start);
        options ??= new();
        if (model is not IObjective<double> exact || model is IL1Penalty<T> { HasL1Penalty: true })
            return AugmentedLagrangian.Minimize(model, start, options);

        double[] point = new double[start.Length];
        TensorPrimitives.ConvertTruncating(start, point.AsSpan());
        double[] multipliers = new double[model.EqualityCount + model.InequalityCount];
        var result = InteriorPoint.Run(exact, point, [], Widening<T>.Of(options, start.Length), point, multipliers);
        return FallBack(Widening<T>.Narrowed(result, exact, options), model, start, options);
    }

    /// <summary>
    /// Fits a model with constraints again after a small change of its data or bounds, from an earlier result's point and multipliers.
    /// Those two arrays are overwritten with the new ones. With a <see cref="SolverOptions.Workspace"/> that has served the model
    /// before, the run needs no analysis and allocates nothing.
    /// </summary>
    /// <param name="model">The objective and its constraints, with the same counts as before.</param>
    /// <param name="earlier">The earlier result. You may edit its point and multipliers first, as a controller shifts them by a step.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The point or the multipliers are not finite, or have the wrong length.</exception>
    public static SolverResult<double> Refit<TModel>(this TModel model, SolverResult<double> earlier, SolverOptions? options = null)
        where TModel : IObjective<double>, IConstraintFunctions
    {
        ConstrainedInput.Check<double, TModel>(model, earlier.Point);
        ConstrainedInput.CheckMultipliers(earlier.Multipliers, model.EqualityCount + model.InequalityCount, nameof(earlier));
        options ??= new();
        ObjectiveCell? cells = null;
        try
        {
            var held = (IObjective<double>)(typeof(TModel).IsValueType ? ObjectiveCell.Hold(ref cells, ref model) : model);
            if (held is IL1Penalty<double> { HasL1Penalty: true })
                return AugmentedLagrangian.Minimize<double, TModel>(model, earlier.Point, options);

            var result = InteriorPoint.Run(held, earlier.Point, earlier.Multipliers, options, earlier.Point, earlier.Multipliers);
            return result.Status is SolverStatus.Stalled or SolverStatus.Infeasible ? ThenCold(result, model, options) : result;
        }
        finally
        {
            ObjectiveCell.ReleaseAll(ref cells);
        }
    }

    /// <summary>A warm start sits close to its bounds, from where a large change can leave no room to move.</summary>
    private static SolverResult<double> ThenCold<TModel>(SolverResult<double> result, TModel model, SolverOptions options)
        where TModel : IObjective<double>, IConstraintFunctions =>
        result.Then(ConstrainedInput.WithBudget(options), StageReason.Failed, rest => FitConstrained<double, TModel>(model, result.Point, rest));

    /// <summary>The augmented Lagrangian needs neither second derivatives nor multipliers that exist, so it copes with kinks and cusps.</summary>
    private static SolverResult<T> FallBack<T, TModel>(SolverResult<T> result, TModel model, ReadOnlySpan<T> start, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>, IConstraintFunctions
    {
        bool isSmall = start.Length + result.Multipliers.Length <= MostForSecondOpinion;
        bool hasFailed = result.Status == SolverStatus.Stalled && result.Cause != StopCause.UnlikeSource;
        if (!hasFailed && !(isSmall && result.Status is SolverStatus.Infeasible or SolverStatus.PrecisionLimit))
            return result;

        T[] first = start.ToArray();
        var reason = result.Status == SolverStatus.PrecisionLimit ? StageReason.Alternative : StageReason.Failed;
        double passes = hasFailed ? double.PositiveInfinity : PassesOfSecondOpinion;
        return result.Then(ConstrainedInput.WithBudget(options), reason, rest =>
            AugmentedLagrangian.Minimize<T, TModel>(model, first, rest with { MaxPasses = Cascade.Allot(rest, passes) }));
    }
}
