using System.CommandLine;

namespace Composable.Cli;

/// <summary>The flags that say what train tells about its model.</summary>
internal sealed class SummaryFlags
{
    /// <summary>So many weights fit on a screen with the rest of the report.</summary>
    private const int MostWeights = 25;

    public Option<string?> Test { get; } = Flags.File("--test", "A file with labels to score the model on.");

    public Option<double?> Holdout { get; } = Flags.Number<double>(
        "--holdout",
        "The share of the rows to keep out of the fit and score the model on, drawn by --seed.",
        "a number between 0 and 1",
        static share => share is > 0 and < 1);

    public Option<bool> Summary { get; } =
        Flags.Switch("--summary", "List every weight, with its standard error and 95% interval where the theory holds.");

    public IEnumerable<Option> All => [Test, Holdout, Summary];

    /// <summary>Adds the model's quality and weights to a report.</summary>
    public void Describe(Report report, ParseResult parsed, Terminal terminal, TrainingOutcome outcome, bool asJson)
    {
        var (input, training, model, _) = outcome;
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

        var (coefficients, notes) = Obstacle(outcome) is { } reason ? WeightErrors.None(reason) : WeightErrors.Of(training.Problem, model);
        report.Add("coefficients", ModelReport.Rows(coefficients ?? model.Coefficients()));
        report.AddNotes([.. ModelReport.Meaning(model), .. notes.Select(InFlags)]);
    }

    /// <summary>What the problem alone does not tell.</summary>
    private static string? Obstacle(TrainingOutcome outcome) => outcome switch
    {
        { Input.HasClassWeights: true } => "class weights make the rows count for more or less than was observed",
        { IsAtBound: true } => "a bound holds a weight, so the usual theory does not hold",
        { Training.Result.Converged: false } => "the fit has not converged",
        _ => null,
    };

    private static string InFlags(string note) => note.Replace("l2 = 0", "--l2 0", StringComparison.Ordinal);
}
