namespace Composable.Cli;

/// <summary>The parts of a report that describe a model.</summary>
internal static class ModelReport
{
    public static Report Quality(LinearModel model, Dataset<double> rows)
    {
        var metrics = rows.Labels.IsEmpty ? new() : model.Score(rows);
        return new Report().Add("rows", rows.Rows)
            .Add("accuracy", metrics.Accuracy).Add("logLoss", metrics.LogLoss).Add("auc", metrics.Auc)
            .Add("rmse", metrics.Rmse).Add("rSquared", metrics.RSquared);
    }

    public static void AddWeights(Report report, LinearModel model, int most, string howToSeeAll)
    {
        long count = (long)model.Features * model.Weights.Count;
        long nonZeros = model.Weights.Sum(static row => (long)row.Count(static weight => weight != 0));
        bool listsAll = count <= most;
        int listed = listsAll ? most : (int)Math.Min(most, nonZeros);
        string selection = listed == nonZeros
            ? $"These are the {listed} of {count} weights that are not 0."
            : $"These are the {listed} largest of {count} weights, each in its own column's units.";
        report.Add("coefficients", Rows(model.Coefficients(listed)));
        report.AddNotes(listsAll ? Meaning(model) : [$"{selection} {howToSeeAll}", .. Meaning(model)]);
    }

    public static Report[] Rows(IReadOnlyList<Coefficient> coefficients)
    {
        bool haveErrors = coefficients.Any(static each => each.StandardError is not null);
        return [.. coefficients.Select(each =>
        {
            var row = each.Class is null ? new Report() : new Report().Add("class", each.Class);
            row.Add("name", each.Name).Add("weight", each.Value);
            if (haveErrors)
            {
                row.Add("standardError", each.StandardError ?? double.NaN);
                row.Add("lower", each.Lower ?? double.NaN).Add("upper", each.Upper ?? double.NaN);
                row.Add("pValue", each.PValue ?? double.NaN).Add("robustStandardError", each.RobustStandardError ?? double.NaN);
            }

            return row;
        })];
    }

    /// <summary>What a weight's sign or scale means, where that is not plain.</summary>
    public static string[] Meaning(LinearModel model) => model switch
    {
        { Loss: LossNames.Poisson } => ["The weights add up to the logarithm of the expected count."],
        { Classes: [_, var positive], Weights.Count: 1 } =>
            [$"A positive weight speaks for the class {NumberText.Quote(model.Layout.LabelText(positive))}."],
        _ => [],
    };
}
