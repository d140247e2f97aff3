namespace Composable;

/// <summary>What every method for constraints checks of its model, before the run and after it.</summary>
internal static class ConstrainedInput
{
    /// <summary>A constrained fit can be about ten runs, so it gets the passes of ten.</summary>
    public const double DefaultPasses = 10 * Cascade.DefaultPasses;

    /// <summary>The options for a cascade, which would otherwise have the passes of one run.</summary>
    public static SolverOptions WithBudget(SolverOptions options) => options with { MaxPasses = options.MaxPasses ?? DefaultPasses };

    public static void Check<T, TModel>(TModel model, ReadOnlySpan<T> start)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>, IConstraintFunctions
    {
        if (!typeof(TModel).IsValueType && model is null)
            throw new ArgumentNullException(nameof(model));

        InputChecks<T>.Start(model.Dimension, start);
        if (model.EqualityCount < 0 || model.InequalityCount < 0)
        {
            throw new ArgumentException(
                $"A count cannot be negative, but EqualityCount is {model.EqualityCount} and InequalityCount is {model.InequalityCount}.",
                nameof(model));
        }
    }

    public static void CheckMultipliers(ReadOnlySpan<double> multipliers, int count, string parameter)
    {
        if (multipliers.Length != count)
            throw new ArgumentException($"The result has {multipliers.Length} multipliers, but the model has {count} constraints.", parameter);

        for (int i = 0; i < count; i++)
        {
            if (!double.IsFinite(multipliers[i]))
                throw new ArgumentException($"Multiplier {i} of the earlier result is not finite.", parameter);
        }
    }

    /// <summary>Holds a result's value against the methods from which the model was generated.</summary>
    public static SolverResult<T> Audited<T>(
        SolverResult<T> result, IObjective<T> model, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (model is not ISourceTerms source || result.Status is not (SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled))
            return result;

        var objection = new SourceAudit<T>(source, result.Point, lower, upper) { Seed = options.Seed }.Run(double.NaN);
        return objection.IsRaised ? result.EndedAs(SolverStatus.Stalled, objection.Describe(isGenerated: true), objection.Cause) : result;
    }
}
