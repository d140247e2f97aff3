using System.Globalization;
using static System.FormattableString;

namespace Composable;

/// <summary>The words and figures of a summary's report, for text and for a page.</summary>
internal sealed class SummaryText(ModelSummary summary)
{
    /// <summary>Beyond this correlation, knowing one parameter would more than halve the error of the other.</summary>
    private const double StrongCorrelation = 0.9;

    /// <summary>A value has at least the first of these digits, and up to the second if its error is that small.</summary>
    private const int LeastDigits = 6, MostDigits = 15;

    /// <summary>Lines on how the fit ended and how good it is.</summary>
    public IEnumerable<string> Quality => ((string[])[Counts(), Figures(), Scores()]).Where(static line => line.Length > 0);

    /// <summary>The correlations that are strong, and the notes.</summary>
    public IEnumerable<string> Remarks => Correlations() is { } pairs ? [$"Strong correlations: {pairs}.", .. summary.Notes] : summary.Notes;

    /// <summary>A row of headings, and one for each parameter. A column without a figure is left out.</summary>
    public string[][] Table()
    {
        var all = summary.Coefficients;
        bool hasOwnSandwich = all.Any(static each => each.RobustStandardError is { } robust && robust != each.StandardError);
        (string Heading, Func<int, string> Cell)[] columns =
        [
            ("name", j => Wording.Harmless(Name(j))),
            ("value", j => Precise(all[j].Value, j)),
            ("standard error", j => Figure(summary.Errors[j], 4)),
            ("lower", j => Precise(all[j].Lower, j)),
            ("upper", j => Precise(all[j].Upper, j)),
            ("p value", j => Figure(all[j].PValue, 2)),
            ("robust error", j => Figure(hasOwnSandwich ? all[j].RobustStandardError : null, 4)),
        ];
        var shown = columns
            .Where((column, place) => place < 2 || Enumerable.Range(0, all.Count).Any(j => column.Cell(j) != Figure(null, 0))).ToList();
        return [[.. shown.Select(static column => column.Heading)], .. all.Select((_, j) => shown.Select(column => column.Cell(j)).ToArray())];
    }

    public override string ToString() =>
        string.Join(Environment.NewLine, [.. Quality, "", .. Wording.Table(Table()), "", .. Remarks.Select(Wording.Harmless)]).Trim();

    private static string Figure(double? figure, int digits) => figure switch
    {
        null or double.NaN => "-",
        double.PositiveInfinity => "infinite",
        _ => figure.Value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture),
    };

    private static string Listed(params (string Label, double? Figure)[] figures) => string.Join(
        ", ", figures.Where(static each => each.Figure is { } figure && double.IsFinite(figure))
            .Select(static each => $"{each.Label} {Figure(each.Figure, LeastDigits)}"));

    private string Name(int index) => summary.Coefficients[index] is var each && each.Class is null ? each.Name : $"{each.Class}: {each.Name}";

    /// <summary>A figure with enough digits to show two of its parameter's error.</summary>
    private string Precise(double? figure, int index)
    {
        double digits = Math.Ceiling(Math.Log10(Math.Abs(summary.Coefficients[index].Value) / summary.Errors[index])) + 2;
        return Figure(figure, double.IsFinite(digits) ? (int)Math.Clamp(digits, LeastDigits, MostDigits) : LeastDigits);
    }

    private string Counts()
    {
        var estimates = summary.Estimates;
        (string Label, double Count)[] counts =
            [("observations", estimates.Observations), ("free parameters", estimates.Rank ?? double.NaN),
                ("degrees of freedom", summary.DegreesOfFreedom)];
        string listed = string.Join(
            ", ", counts.Where(static each => !double.IsNaN(each.Count)).Select(static each => $"{each.Label} {Figure(each.Count, 10)}"));
        return string.Join(": ", ((string[])[$"{estimates.Status}", listed]).Where(static part => part.Length > 0));
    }

    private string Figures() => Listed(
        ("sum of squares", summary.SumOfSquares),
        ("residual deviation", summary.ResidualDeviation),
        ("log-likelihood", double.IsNaN(summary.SumOfSquares) ? summary.LogLikelihood : null),
        ("AIC", summary.Aic),
        ("BIC", summary.Bic));

    private string Scores() => summary.Training is not { } scores ? ""
        : Listed(("accuracy", scores.Accuracy), ("log loss", scores.LogLoss), ("AUC", scores.Auc), ("RMSE", scores.Rmse), ("R²", scores.RSquared));

    /// <summary>The strongest come first. They take a square matrix, so a large model goes without.</summary>
    private string? Correlations()
    {
        int count = summary.Coefficients.Count;
        return count > Information.MostDenseVariables ? null : Wording.List(
        [
            .. from one in Enumerable.Range(0, count)
               from other in Enumerable.Range(one + 1, count - one - 1)
               let correlation = summary.Correlation(one, other)
               where Math.Abs(correlation) > StrongCorrelation
               orderby Math.Abs(correlation) descending
               select Invariant($"{Name(one)} and {Name(other)} {correlation:0.000}"),
        ]);
    }
}
