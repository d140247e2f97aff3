namespace Composable;

/// <summary>Lets a method that works in double serve a caller in float. For double it changes nothing.</summary>
internal static class Widening<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The options with bounds that a float can meet exactly.</summary>
    public static SolverOptions Of(SolverOptions options, int variables)
    {
        if (typeof(T) == typeof(double))
            return options;

        T[] lower = new T[variables], upper = new T[variables];
        (options.Bounds ?? Bounds.None).CopyTo<T>(lower, upper);
        return options with { Bounds = new(Convert<T, double>(lower), Convert<T, double>(upper)) };
    }

    /// <summary>The result with its point rounded, and with the violation and status that the rounded point has.</summary>
    public static SolverResult<T> Narrowed(SolverResult<double> result, IObjective<double> model, SolverOptions options)
    {
        if (result is SolverResult<T> same)
            return same;

        var constraints = (IConstraintFunctions)model;
        var point = Convert<double, T>(result.Point);
        double[] rounded = Convert<T, double>(point), values = new double[result.Multipliers.Length];
        constraints.EvaluateConstraints(rounded, values);
        double[] failures = [.. values.Select((value, row) => row < constraints.EqualityCount ? Math.Abs(value) : Math.Max(0, -value))];
        double violation = failures.DefaultIfEmpty().Max();
        var narrowed = new SolverResult<T>
        {
            Point = point,
            Value = model.Evaluate(rounded, new double[rounded.Length]).To<T>(),
            GradientNorm = result.GradientNorm.To<T>(),
            Violation = violation.To<T>(),
            Multipliers = Convert<double, T>(result.Multipliers),
            Status = result.Status,
            Cause = result.Cause,
            Message = result.Message,
            Solver = result.Solver,
            Iterations = result.Iterations,
            Passes = result.Passes + 1,
            Repairs = result.Repairs,
            Restarts = result.Restarts,
            Elapsed = result.Elapsed,
        };
        if (!result.Converged || violation <= new Tolerances<T>(options.Tolerance).Gradient)
            return narrowed;

        string worst = ConstraintNames.Failure(ConstraintNames.Of(Array.IndexOf(failures, violation), constraints.EqualityCount), violation);
        return narrowed.EndedAs(SolverStatus.PrecisionLimit, ConstraintNames.LostInRounding(worst));
    }

    private static TTo[] Convert<TFrom, TTo>(TFrom[] values)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo> => Array.ConvertAll(values, TTo.CreateTruncating);
}
