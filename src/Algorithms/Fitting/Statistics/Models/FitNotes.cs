using static System.FormattableString;

namespace Composable;

/// <summary>Says what cannot be trusted in the summary of a user's model, the gravest first.</summary>
/// <param name="likelihood">The model at the fit's point.</param>
/// <param name="information">Its curvature there.</param>
/// <param name="status">How the fit ended.</param>
/// <param name="message">The same as a sentence.</param>
/// <param name="isNoiseKnown">Whether the residuals are said to have the variance 1.</param>
/// <param name="rounding">The rounding error of the fit's number type.</param>
internal sealed class FitNotes(
    Likelihood likelihood, Information information, SolverStatus status, string message, bool isNoiseKnown, double rounding)
{
    /// <summary>A point that is more standard errors than this from the minimum is not what was fitted with these options.</summary>
    private const double MostDistance = 0.1;

    /// <summary>The two kinds of error disagree if one is this share above the other.</summary>
    private const double MostExcess = 0.5;

    /// <summary>With n rows, chance alone seldom puts one of them above the other by more than this over √n.</summary>
    private const double ChanceExcess = 4;

    /// <summary>A χ² with less chance than this of being so large, or so small, speaks against the σ that were given.</summary>
    private const double LeastChance = 1e-3;

    /// <summary>Residuals within this many roundings of the model's values are no noise.</summary>
    private const double ExactRoundings = 1000;

    /// <summary>An error is a tenth too small or worse if rows of high leverage account for this share of its variance.</summary>
    private const double MostLeveragedShare = 0.3;

    /// <summary>With a smaller share of the rows within a loss's scale, its curvature rests on too few of them.</summary>
    private const double LeastShareWithinScale = 0.4;

    /// <summary>A robust error below this share of the standard one means that every row is fitted all but perfectly.</summary>
    private const double SeparatedShare = 0.01;

    private Restriction Restriction => likelihood.Restriction;

    private int Spare => likelihood.Observations - information.Rank;

    public IEnumerable<string> Of(ModelSummary summary) =>
        ((IEnumerable<string>)[.. OfFit(), .. OfPlaces(summary), .. OfNoise(summary), .. OfRows(), .. Assumptions()])
        .Select(note => ParameterNames.Insert(note, likelihood.Model));

    private IEnumerable<string> OfFit()
    {
        if (status != SolverStatus.Converged)
            yield return $"The fit has not converged, so none of these figures can be trusted. {message}";
        else if (IsOffMinimum())
            yield return "The point is not the minimum, so no figure can be trusted. If the fit had bounds, pass its options to Summarize.";

        if (information.Fault is { } fault)
            yield return $"There are no standard errors. {fault}";
        if (information.IsRough)
            yield return "The constraints so nearly follow from each other that the errors have less than two correct digits.";
    }

    private IEnumerable<string> OfPlaces(ModelSummary summary)
    {
        double[] lower = Restriction.Lower, upper = Restriction.Upper, variances = information.Inverse.Variances;
        if (Names(j => variances[j] == double.PositiveInfinity) is { } undetermined)
        {
            bool mayLackOptions = likelihood.Model is not LambdaResiduals && !lower.Concat(upper).Any(double.IsFinite);
            yield return $"Not determined by the data: {undetermined}. Other values fit as well, so the error is infinite."
                + (mayLackOptions ? " If the fit had fixed parameters, pass its options to Summarize." : "");
        }

        if (Names(j => Restriction.IsHeld[j] && lower[j] < upper[j]) is { } held)
            yield return $"On a bound: {held}. The error 0 only says so, and the other errors take the value as known. ProfileInterval does not.";

        if (Names(j => lower[j] == upper[j]) is { } fixedOnes)
            yield return $"Fixed: {fixedOnes}. The other errors take that as known.";

        var inequalities = Restriction.Binding.Skip(Restriction.Equalities).Select(row => ConstraintNames.Of(row, Restriction.Equalities));
        if (Wording.List([.. inequalities]) is { } binding)
            yield return $"Binding: {binding}. The errors take that as an equality, and so are too small on its open side.";

        if (Names(j => summary.Coefficients[j].Lower < lower[j] || summary.Coefficients[j].Upper > upper[j]) is { } near)
            yield return $"Near a bound, which the interval crosses: {near}. ProfileInterval keeps within the bounds.";
    }

    private IEnumerable<string> OfNoise(ModelSummary summary)
    {
        if (information.Fault is not null)
            yield break;

        if (likelihood.Residuals is not null && !isNoiseKnown && Spare <= 0)
        {
            int free = Restriction.IsHeld.Count(false);
            yield return Invariant(
                $"With {likelihood.Observations} residuals for {free} parameters none is to spare, so nothing is known of the noise.");
            yield break;
        }

        if (!isNoiseKnown && information.Squares <= Math.Pow(ExactRoundings * rounding, 2) * SquaredSize())
        {
            yield return "The model meets the data to rounding, so the errors and p-values describe only that rounding.";
            yield break;
        }

        if (isNoiseKnown && Spare > 0 && StableMath.RegularizedUpperGamma(Spare / 2.0, information.Squares / 2) is < LeastChance or > 1 - LeastChance)
        {
            yield return Invariant($"χ² is {information.Squares:G4} on {Spare} degrees of freedom, which is too far from that number for chance. ")
                + "The σ or the model are wrong, and so are the errors.";
        }

        if (likelihood.Form != LikelihoodForm.Objective && likelihood.Rows <= information.Rank)
            yield return Invariant($"Robust errors need many more rows than parameters, and the number of rows is {likelihood.Rows}.");
        else if (likelihood.Form is LikelihoodForm.Sum or LikelihoodForm.Squares && Disagreement(summary) is { } disagreement)
            yield return disagreement;
    }

    private IEnumerable<string> OfRows()
    {
        if (information.Fault is not null || likelihood.Size > Information.MostDenseVariables)
            yield break;

        var influence = new RowInfluence(likelihood);
        if (likelihood.Model is LambdaResiduals && influence.IdleRows() is > 0 and var idle)
            yield return Invariant($"{idle} of the residuals are 0 whatever the parameters. If those are no measurements, the errors are too small.");
        if (likelihood.Form != LikelihoodForm.Loss)
            yield break;

        likelihood.CheckUnchanged();
        if (influence.ShareWithinScale() is < LeastShareWithinScale and var share)
        {
            yield return Invariant($"Only {100 * share:F0}% of the residuals lie within the scale of the loss, so the errors may be far too small. ")
                + "Choose a scale near the noise.";
        }

        double[] shares = influence.SharesOfLeverage(information.Inverse);
        if (Names(j => shares[j] > MostLeveragedShare) is { } names)
            yield return $"Very few rows determine {names}. Their residuals hide their noise, so those errors are too small. Fit without the loss.";
    }

    private IEnumerable<string> Assumptions()
    {
        if (likelihood.Form == LikelihoodForm.Squares && likelihood.Model is ISmoothPenalty<double>)
            yield return "The errors do not allow for the penalty.";

        yield return "The intervals are for 95%. " + likelihood.Form switch
        {
            LikelihoodForm.Objective => "They assume that the objective is a negative log-likelihood.",
            LikelihoodForm.Sum => "They assume that the terms are negative log-likelihoods of independent rows.",
            LikelihoodForm.Loss => "They come from the sandwich, which assumes many independent rows.",
            _ => $"They assume independent residuals with {(isNoiseKnown ? "the variance 1" : "equal variance")}, and that the model is right.",
        };
    }

    /// <summary>In least squares a smaller sandwich is common, since it is biased that way by each row's pull on the fit.</summary>
    private string? Disagreement(ModelSummary summary)
    {
        double most = 1 + Math.Max(MostExcess, ChanceExcess / Math.Sqrt(likelihood.Rows));
        double[] ratios = [.. summary.RobustErrors.Zip(summary.Errors, static (robust, usual) => robust / usual)];
        bool Disagrees(int j) => ratios[j] > most || (likelihood.Form == LikelihoodForm.Sum && ratios[j] < 1 / most);
        if (likelihood.Form == LikelihoodForm.Sum && Names(j => ratios[j] < SeparatedShare) is { } separated)
        {
            return $"Trust neither error of {separated}: the robust one is under a hundredth of the other. The best value may lie at infinity, "
                + "as when classes are separated. Use ProfileInterval, and check that the terms are negative log-likelihoods.";
        }

        if (Names(Disagrees) is not { } names)
            return null;

        double widest = ratios.Where((_, j) => Disagrees(j)).Max(static ratio => Math.Max(ratio, 1 / ratio));
        string cause = likelihood.Form == LikelihoodForm.Sum
            ? "The terms may be no true negative log-likelihoods, as a robust loss is not, or few rows may bear on a parameter."
            : "The noise may differ from row to row.";
        return Invariant($"The standard and the robust errors disagree, by a factor of up to {widest:G3}, for {names}. ")
            + $"{cause} With many rows for each parameter, trust RobustStandardErrors and RobustInterval.";
    }

    /// <summary>Newton's step must be long beside the errors, and beside the rounding of the point, for an exact fit has no errors.</summary>
    private bool IsOffMinimum()
    {
        double squaredStep = information.Inverse.Along(likelihood.Gradient).Variance;
        double noise = likelihood.Residuals is null || isNoiseKnown ? 1 : 2 * likelihood.Value / Math.Max(Spare, 1);
        return squaredStep > MostDistance * MostDistance * noise && squaredStep > rounding * SquaredSize();
    }

    /// <summary>The most that setting one variable to 0 would add to Σr², or to twice the likelihood, if the model were linear.</summary>
    private double SquaredSize() =>
        likelihood.Point.Zip(information.Inverse.Variances, static (value, variance) => variance > 0 ? value * value / variance : 0).Max();

    private string? Names(Func<int, bool> isMeant) =>
        Wording.List([.. Enumerable.Range(0, likelihood.Size).Where(isMeant).Select(j => ParameterNames.Of(likelihood.Model, j))]);
}
