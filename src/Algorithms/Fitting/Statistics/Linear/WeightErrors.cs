using static System.FormattableString;

namespace Composable;

/// <summary>Gathers the <see cref="Estimates"/> of a linear model, with errors or with the reason why there are none.</summary>
internal sealed class WeightErrors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The work grows with the cube of the variables, and takes about a minute for this many.</summary>
    private const int MostVariables = 2000;

    /// <summary>A point whose loss could fall by this share is no minimum. The default tolerance is a thousand times finer.</summary>
    private const double MostFall = 1e-3;

    /// <summary>Three of Newton's steps reach rounding from within the solver's tolerance. Separated rows and a profile can take this many.</summary>
    private const int MostSteps = 30;

    private readonly LinearProblem<T> _problem;
    private readonly LinearModel _model;
    private readonly WeightKind _kind;
    private readonly LinearLikelihood<T> _likelihood;
    private readonly double[] _fitted;

    /// <summary>The variable of each coefficient. The intercepts come first, as in <see cref="LinearModel.Coefficients"/>.</summary>
    private readonly int[] _order;

    private WeightErrors(LinearProblem<T> problem, LinearModel model, WeightKind kind)
    {
        (_problem, _model, _kind) = (problem, model, kind);
        _likelihood = new(problem, (Dataset<T>)problem.Data, model.Weights.Count);
        _fitted = [.. model.Weights.SelectMany((row, output) => problem.HasIntercept ? row.Append(model.Intercepts[output]) : row)];
        _order = [.. Enumerable.Range(0, _fitted.Length).OrderByDescending(_likelihood.IsIntercept)];
    }

    private bool HasWeights => _problem.Data is Dataset<T> { WeightArray: not null };

    /// <param name="problem">The problem that was fitted.</param>
    /// <param name="model">Its model.</param>
    /// <param name="kind">What the rows' weights mean.</param>
    /// <param name="obstacle">A reason against errors that the problem alone does not tell.</param>
    public static Estimates Of(LinearProblem<T> problem, LinearModel model, WeightKind kind, string? obstacle) =>
        (obstacle ?? Obstacle(problem)) is { } reason ? None(model, reason) : new WeightErrors<T>(problem, model, kind).Find();

    private static Estimates None(LinearModel model, string reason) =>
        new(model.Coefficients()) { Notes = _ => [$"There are no standard errors: {reason}."] };

    private static string? Obstacle(LinearProblem<T> problem) => problem switch
    {
        { L1: > 0 } => "an L1 penalty picks and shrinks the weights, so the usual theory does not hold",
        { LossName: not (LossNames.Squared or LossNames.Logistic or LossNames.Softmax or LossNames.Poisson) } =>
            $"the theory needs a loss that is a likelihood (squared, logistic, softmax or poisson), not {problem.LossName}",
        { Data: not Dataset<T> } => "they need all rows in this process's memory",
        { Dimension: 0 } => "the model has no variables",
        { Dimension: > MostVariables } => Invariant($"the model has {problem.Dimension} variables, and the limit is {MostVariables}"),
        _ => null,
    };

    /// <summary>Takes Newton's steps until they gain no more than rounding does. Null if the steps ran out.</summary>
    private static LinearInformation<T>? Settle(LinearInformation<T> information, (int, double)? held, Func<double[], bool> isEndless)
    {
        double lastFall = double.PositiveInfinity;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            var step = information.Step(held);
            if (isEndless(step.Move))
            {
                (information, lastFall) = (information.Moved(step.Move, share: 0), double.PositiveInfinity);
                continue;
            }

            bool isRounding = step.Fall >= lastFall && step.Fall < MostFall * MostFall;
            if (isRounding || information.Improved(step) is not { } next)
                return information;

            (information, lastFall) = (next, step.Fall);
        }

        return null;
    }

    private Estimates Find()
    {
        const string NoMinimum = "the weights are at no free minimum. The fit stopped short, a bound holds a weight, or the classes are separable";
        var contrasts = new Contrasts(_model, _problem.HasIntercept);
        var first = new LinearInformation<T>(_likelihood, contrasts, contrasts.Centred(_fitted));
        var (move, fall) = first.Step();
        double weight = _problem.Data.Summary.Weight;
        bool isFitToRounding = _problem.LossName is LossNames.Squared or LossNames.Poisson && fall <= weight * _problem.NegligibleGap;
        if (!(fall <= MostFall * first.Value || isFitToRounding))
            return None(_model, NoMinimum);

        int rows = _likelihood.Rows().Count();
        double count = _kind == WeightKind.Repeats ? weight : rows;
        if (_likelihood.IsSquared && count < first.Inverse.Rank + 1)
        {
            return None(_model, rows <= first.Inverse.Rank
                ? "there are no more rows than variables, so nothing is known of the noise"
                : Invariant($"a row's weight counts as that many repeats, and the weights of the {rows} rows add up to only {weight:G6}. ")
                    + "If they are precisions, as 1/σ² is, use WeightKind.Precisions");
        }

        // The errors belong to the minimum itself, which the solver has found only to its tolerance.
        var separation = _likelihood.IsSquared || _problem.L2 > 0 ? null : new Separation<T>(_likelihood);
        var start = separation?.TakeCertain(first.Point) == true ? first.Moved(move, share: 0) : first;
        var settled = _likelihood.IsSquared ? first.Moved(move) : Settle(start, held: null, step => separation?.TakeAlong(step) == true);
        if (settled is null)
            return None(_model, NoMinimum);
        if (separation?.IsFound != true)
            return At(settled, contrasts, count, isSeparated: false);

        contrasts = new Contrasts(_model, _problem.HasIntercept, separation.SeparatedFeatures());
        return At(new(_likelihood, contrasts, contrasts.Centred(settled.Point)), contrasts, count, isSeparated: true);
    }

    private Estimates At(LinearInformation<T> minimum, Contrasts contrasts, double count, bool isSeparated)
    {
        int rank = minimum.Inverse.Rank;
        double noise = _likelihood.IsSquared ? 2 * minimum.Loss / (count - rank) : 1;
        var inverse = SpreadOf(minimum, contrasts);
        bool[] isEndless = isSeparated && inverse.Variances.Contains(double.PositiveInfinity) ? Endless(inverse, contrasts) : new bool[_order.Length];
        double[] values = contrasts.Centred(_fitted);
        var names = new FeatureNames(_model.Layout);
        Coefficient Name(int variable) => new(
            _likelihood.IsIntercept(variable) ? FeatureNames.Intercept : names[variable % _likelihood.Width],
            _model.ClassOf(variable / _likelihood.Width),
            values[variable]);
        return new([.. _order.Select(Name)])
        {
            Spread = inverse.Times(noise),
            Sandwich = () => inverse.Sandwich(minimum.Gradients(_kind)),
            StudentDegrees = _likelihood.IsSquared ? count - rank : double.PositiveInfinity,
            Noise = _likelihood.IsSquared ? noise : double.NaN,
            Observations = count,
            Rank = rank,
            SumOfSquares = _likelihood.IsSquared ? 2 * minimum.Loss : double.NaN,
            LogLikelihood = LogLikelihood(minimum.Loss, count),
            Profile = j => value =>
                isEndless[j] ? (double.NaN, false)
                : _likelihood.IsSquared || double.IsInfinity(inverse.Variances[j])
                    ? (Math.Pow(value - values[_order[j]], 2) / noise / inverse.Variances[j], true)
                : Profile(minimum, (_order[j], value)),
            Notes = summary => Notes(summary, contrasts, isEndless),
        };
    }

    private static (double Rise, bool IsReached) Profile(LinearInformation<T> minimum, (int, double) held)
    {
        var start = minimum.Moved(minimum.Step(held).Move);
        var settled = double.IsFinite(start.Value) ? Settle(start, held, isEndless: static _ => false) : start;
        return (2 * ((settled ?? start).Value - minimum.Value), settled is not null);
    }

    private DenseSpread SpreadOf(LinearInformation<T> information, Contrasts contrasts) => new(_order.Length, slopes =>
    {
        double[] row = new double[slopes.Length];
        for (int j = 0; j < row.Length; j++)
            row[_order[j]] = slopes[j];

        contrasts.Reduce(row);
        return row;
    }, information.Inverse);

    /// <summary>The coefficients that only the separated rows determine. At weights of 0 no row is certain.</summary>
    private bool[] Endless(Spread inverse, Contrasts contrasts)
    {
        LinearLikelihood<T> whole = new(_problem, (Dataset<T>)_problem.Data, _likelihood.Outputs);
        var atZero = SpreadOf(new(whole, contrasts, new double[_order.Length]), contrasts);
        return [.. inverse.Variances.Zip(atZero.Variances, static (without, with) => double.IsInfinity(without) && double.IsFinite(with))];
    }

    /// <summary>The Poisson loss is 0 at a perfect fit, and the likelihood is not. A precision is part of a normal density.</summary>
    private double LogLikelihood(double loss, double count) => _problem.LossName switch
    {
        LossNames.Squared => Estimates.NormalLogLikelihood(2 * loss, count)
            + (_kind == WeightKind.Precisions ? _likelihood.Rows().Sum(static row => Math.Log(row.Weight)) / 2 : 0),
        LossNames.Poisson => -loss + _likelihood.Rows().Sum(
            static row => row.Weight * (StableMath.XLogY(row.Label, row.Label) - row.Label - StableMath.LogGamma(row.Label + 1))),
        _ => -loss,
    };

    private IEnumerable<string> Notes(ModelSummary summary, Contrasts contrasts, bool[] isEndless)
    {
        var names = summary.Estimates.Named.Where((_, j) => isEndless[j]).Select(static each => $"'{each.Name}'");
        if (Wording.List([.. names.Distinct()]) is { } endless)
        {
            yield return $"The best weight of {endless} is not finite: as it grows, some rows are predicted with certainty and no other suffers. "
                + "Its value is only where the fit stopped. The other weights have the errors that the other rows give them.";
        }

        string levels = isEndless.Contains(true) ? "finite levels" : "levels";
        yield return "The intervals are for 95%. They assume independent rows and that the model is right.";
        if (_problem.L2 > 0)
            yield return "The L2 penalty shrinks the weights, and counts as a prior in their errors. For the classical ones, use l2 = 0.";
        if (HasWeights && _kind == WeightKind.Repeats)
            yield return "A row's weight counts as that many rows. For weights that are 1/σ², or a survey's, use WeightKind.Precisions.";
        if (HasWeights && _kind == WeightKind.Precisions)
            yield return "A row's weight counts as its precision. For a survey's weights only the robust errors hold.";
        if (_problem.Data.Layout.FillsMissing)
            yield return "Gaps that were filled count as observed, so the errors of their columns may be too small.";
        if (contrasts.HasLevels)
            yield return $"The weight of a text's level is its difference from the mean of its column's {levels}.";
        if (_problem.LossName == LossNames.Softmax)
            yield return "The weight for a class is its difference from the mean over the classes.";
        if (summary.Errors.Where((_, j) => !isEndless[j]).Any(double.IsInfinity))
            yield return "A weight without an error is not determined by the data: its column is constant, or follows from others.";
    }
}
