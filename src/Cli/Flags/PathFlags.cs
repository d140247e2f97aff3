using System.CommandLine;

namespace Composable.Cli;

/// <summary>The fit that a model is made from, and those that led up to it.</summary>
/// <param name="Problem">The problem with the penalties of that fit.</param>
/// <param name="Result">That fit.</param>
/// <param name="Path">A row for each penalty that was tried.</param>
/// <param name="ShortFits">How many of the other fits stopped short.</param>
internal sealed record Training(LinearProblem<double> Problem, SolverResult<double> Result, IReadOnlyList<Report> Path, int ShortFits);

/// <summary>The flags that ask for many fits: a path of penalties, or cross-validation.</summary>
internal sealed class PathFlags
{
    private readonly Option<string?> _path = Flags.OptionalChoice(
        "--path", "Fit a range of this penalty, strongest first, and keep the last fit or the one that --cv picks", ["l2", "l1"]);
    private readonly Option<string?> _penalties = new("--penalties")
    {
        Description = "The values for --path or --cv, as 0.1,0.01. [default: 20 that suit the data]",
        HelpName = "LIST",
    };

    public Option<int?> Folds { get; } = Flags.Count("--cv", "Pick the penalty by cross-validation with this many folds.", least: 2);

    public IEnumerable<Option> All => [_path, Folds, _penalties];

    public void Check(ParseResult parsed, ProblemFlags problem, params Option[] singleFitFlags)
    {
        if (Values(parsed) is not null && Varied(parsed) is null)
            throw new ArgumentException("--penalties needs --path or --cv.");

        foreach (var other in Varied(parsed) is { } penalty ? singleFitFlags.Append(penalty == Penalty.L1 ? problem.L1 : problem.L2) : [])
        {
            Flags.Exclude(parsed, _path, other);
            Flags.Exclude(parsed, Folds, other);
        }
    }

    /// <summary>Null if no flag here is given.</summary>
    public Training? Fit(ParseResult parsed, LinearProblem<double> problem, SolverOptions options, LinearSolver<double>? solver)
    {
        if (Varied(parsed) is not { } penalty)
            return null;

        string name = penalty == Penalty.L1 ? "l1" : "l2";
        double[] values = [.. (Values(parsed) ?? problem.SuggestPenalties(penalty)).OrderDescending()];
        if (parsed.GetValue(Folds) is { } folds)
        {
            var choice = problem.CrossValidate(penalty, values, folds, options, solver);
            var rows = values.Zip(choice.Losses, (value, loss) => new Report().Add(name, value).Add("heldOutLoss", loss));
            return new(problem.With(penalty, choice.BestPenalty), choice.Result, [.. rows], choice.UnconvergedFits);
        }

        var fits = problem.FitPath(penalty, values, options, solver);
        int NonZeros(SolverResult<double> fit) => problem.ToModel(fit.Point).Weights.Sum(static row => row.Count(static one => one != 0));
        Report Row(double value, SolverResult<double> fit) => new Report()
            .Add(name, value).Add("status", fit.Status).Add("objective", fit.Value)
            .Add("nonZeros", NonZeros(fit)).Add("passes", fit.Passes);
        int unconverged = fits.SkipLast(1).Count(static fit => !fit.Converged);
        return new(problem.With(penalty, values[^1]), fits[^1], [.. values.Zip(fits, Row)], unconverged);
    }

    private Penalty? Varied(ParseResult parsed) => parsed.GetValue(_path) switch
    {
        "l1" => Penalty.L1,
        null when parsed.GetValue(Folds) is null => null,
        _ => Penalty.L2,
    };

    private double[]? Values(ParseResult parsed) => parsed.GetValue(_penalties)?.Split(',').Select(ParsePenalty).ToArray();

    private static double ParsePenalty(string text) => NumberText.Parse(text) is >= 0 and { } value && double.IsFinite(value)
        ? value
        : throw new ArgumentException($"--penalties takes numbers from 0 up, parted by commas, but has {NumberText.Quote(text)}.");
}
