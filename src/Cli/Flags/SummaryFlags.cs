using System.CommandLine;

namespace Composable.Cli;

/// <summary>The flags that say what train tells about its model.</summary>
internal sealed class SummaryFlags
{
    /// <summary>So many weights fit on a screen with the rest of the report.</summary>
    private const int MostWeights = 25;

    private const string Precisions = "precisions";

    public Option<string?> Test { get; } = Flags.File("--test", "A file with labels to score the model on.");

    public Option<double?> Holdout { get; } = Flags.Number<double>(
        "--holdout",
        "The share of the rows to keep out of the fit and score the model on, drawn by --seed.",
        "a number between 0 and 1",
        static share => share is > 0 and < 1);

    public Option<bool> Summary { get; } =
        Flags.Switch("--summary", "List every weight, with its errors, 95% interval and p-value where the theory holds.");

    public Option<string> Kind { get; } = Flags.Choice("--weight-kind", "What the rows' weights mean for --summary", ["repeats", Precisions]);

    public IEnumerable<Option> All => [Test, Holdout, Summary, Kind];

    /// <summary>Adds the model's quality and weights to a report.</summary>
    public void Describe(Report report, ParseResult parsed, Terminal terminal, TrainingOutcome outcome, bool asJson)
    {
        var (input, training, model, bounds) = outcome;
        foreach (string note in PenaltyCheck.Notes(training.Problem))
            terminal.Notice(InFlags(note));

        if (input.Data is Dataset<double> rows)
            report.Add("training", ModelReport.Quality(model, rows));
        if (input.HeldOut is { } heldOut)
            report.Add("heldOut", ModelReport.Quality(model, heldOut));

        if (!parsed.GetValue(Summary))
        {
            if (!asJson)
                ModelReport.AddWeights(report, model, MostWeights, "--summary lists them all.");

            return;
        }

        string? obstacle = input.HasClassWeights
            ? "class weights make the rows count for more or less than was observed"
            : LinearSummaries.Obstacle(training.Result, bounds);
        var kind = parsed.GetValue(Kind) == Precisions ? WeightKind.Precisions : WeightKind.Repeats;
        var summary = new ModelSummary(WeightErrors<double>.Of(training.Problem, model, kind, obstacle));
        report.Add("coefficients", ModelReport.Rows(summary.Coefficients));
        report.AddNotes([.. ModelReport.Meaning(model), .. summary.Notes.Select(InFlags)]);
    }

    private static string InFlags(string note) => note
        .Replace("l2 = 0", "--l2 0", StringComparison.Ordinal)
        .Replace("WeightKind.Precisions", "--weight-kind " + Precisions, StringComparison.Ordinal);
}
