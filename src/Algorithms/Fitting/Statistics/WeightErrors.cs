using static System.FormattableString;

namespace Composable;

/// <summary>Gives a linear model's coefficients their standard errors and intervals, or says why they have none.</summary>
internal static class WeightErrors
{
    /// <summary>The work grows with the cube of the variables, and takes about a minute for this many.</summary>
    private const int MostVariables = 2000;

    /// <summary>A point whose loss could fall by this share is no minimum. The default tolerance is a thousand times finer.</summary>
    private const double MostFall = 1e-3;

    /// <summary>A step that promises less than this is under a millionth of a standard error.</summary>
    private const double SettledFall = 1e-13;

    /// <summary>From within the solver's tolerance, this many of Newton's steps reach rounding.</summary>
    private const int MostSteps = 3;

    /// <summary>The coefficients are null if they get no errors.</summary>
    public static (Coefficient[]? Coefficients, List<string> Notes) Of<T>(LinearProblem<T> problem, LinearModel model)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Obstacle(problem) is { } obstacle)
            return None(obstacle);

        var data = (Dataset<T>)problem.Data;
        var contrasts = new Contrasts(model, problem.HasIntercept);
        double[] fitted = [.. model.Weights.SelectMany((row, output) => problem.HasIntercept ? row.Append(model.Intercepts[output]) : row)];
        contrasts.Centre(fitted);

        double[] point = [.. fitted];
        var information = new Information<T>(problem, data, contrasts, point);
        double fall = information.Step(point), rows = data.Summary.Weight;
        double penalty = rows * problem.L2 * model.Weights.Sum(static row => row.Sum(static weight => weight * weight)) / 2;
        bool isSquared = problem.LossName == LossNames.Squared;
        bool isFitToRounding = problem.LossName is LossNames.Squared or LossNames.Poisson && fall <= rows * problem.NegligibleGap;
        if (!(fall <= MostFall * (information.Loss + penalty) || isFitToRounding))
            return None("the weights are at no free minimum. The fit stopped short, a bound holds a weight, or the classes are separable");
        if (isSquared && rows < information.Rank + 1)
            return None("there are no more rows than variables, so nothing is known of the noise");

        // The errors belong to the minimum itself, which the solver has found only to its tolerance.
        for (int step = 0; step < (isSquared ? 1 : MostSteps) && (isSquared || fall > SettledFall); step++)
        {
            information = new Information<T>(problem, data, contrasts, point);
            fall = information.Step(point);
        }

        double freedom = rows - information.Rank, quantile = isSquared ? Quantiles.Student(freedom) : Quantiles.Normal;
        double[,] covariance = information.Covariance(isSquared ? 2 * information.Loss / freedom : 1);
        double[] variances = [.. fitted.Select((_, variable) => contrasts.Variance(variable, covariance))];
        return (Name(model, fitted, variances, quantile), [.. Notes(problem, contrasts, variances)]);
    }

    public static (Coefficient[]? Coefficients, List<string> Notes) None(string reason) =>
        (null, [$"There are no standard errors: {reason}."]);

    /// <summary>The intercepts come first, as in <see cref="LinearModel.Coefficients"/>.</summary>
    private static Coefficient[] Name(LinearModel model, double[] values, double[] variances, double quantile)
    {
        var names = new FeatureNames(model.Layout);
        int width = values.Length / model.Weights.Count;
        bool IsWeight(int variable) => variable % width < model.Features;
        Coefficient Estimate(int variable)
        {
            double? error = double.IsFinite(variances[variable]) ? Math.Sqrt(Math.Max(0, variances[variable])) : null;
            string name = IsWeight(variable) ? names[variable % width] : FeatureNames.Intercept;
            return new(name, model.ClassOf(variable / width), values[variable])
            {
                StandardError = error,
                Lower = values[variable] - (quantile * error),
                Upper = values[variable] + (quantile * error),
            };
        }

        return [.. Enumerable.Range(0, values.Length).OrderBy(IsWeight).Select(Estimate)];
    }

    private static string? Obstacle<T>(LinearProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> => problem switch
        {
            { L1: > 0 } => "an L1 penalty picks and shrinks the weights, so the usual theory does not hold",
            { LossName: not (LossNames.Squared or LossNames.Logistic or LossNames.Softmax or LossNames.Poisson) } =>
                $"the theory needs a loss that is a likelihood (squared, logistic, softmax or poisson), not {problem.LossName}",
            { Data: not Dataset<T> } => "they need all rows in this process's memory",
            { Dimension: 0 } => "the model has no variables",
            { Dimension: > MostVariables } => Invariant($"the model has {problem.Dimension} variables, and the limit is {MostVariables}"),
            _ => null,
        };

    private static IEnumerable<string> Notes<T>(LinearProblem<T> problem, Contrasts contrasts, double[] variances)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        yield return "The intervals are for 95%. They assume independent rows and that the model is right.";
        if (problem.L2 > 0)
            yield return "The L2 penalty shrinks the weights, and counts as a prior in their errors. For the classical ones, use l2 = 0.";
        if (problem.Data is Dataset<T> { WeightArray: not null })
            yield return "A row's weight counts as that many rows. With other weights, such as a survey's, the errors do not hold.";
        if (problem.Data.Layout.FillsMissing)
            yield return "Gaps that were filled count as observed, so the errors of their columns may be too small.";
        if (contrasts.HasLevels)
            yield return "The weight of a text's level is its difference from the mean of its column's levels.";
        if (problem.LossName == LossNames.Softmax)
            yield return "The weight for a class is its difference from the mean over the classes.";
        if (!variances.All(double.IsFinite))
            yield return "A weight without an error is not determined by the data: its column is constant, or follows from others.";
    }
}
