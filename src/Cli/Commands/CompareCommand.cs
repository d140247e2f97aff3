using System.CommandLine;
using Composable.Cli.Comparing;

namespace Composable.Cli.Commands;

internal sealed class CompareCommand : Command
{
    private const string UsualSolvers = "auto,lbfgs,saga,svrg,olbfgs,svrg-lbfgs,block-prev,svrg-lbfgs-fast";

    private readonly Argument<string> _data =
        new("DATA") { Description = "A CSV, TSV or LIBSVM file, plain or gzip; - for standard input." };
    private readonly Option<string?> _report = Flags.File("--report", "Where to write the HTML page.");
    private readonly Option<string> _solvers =
        new("--solvers") { Description = "The solvers, or 'all'.", HelpName = "A,B", DefaultValueFactory = static _ => UsualSolvers };
    private readonly ProblemFlags _problem = new();
    private readonly ReadFlags _read = new();
    private readonly RunFlags _run =
        new("A solver finishes within this relative distance of the optimum. [default: 1e-6]", " [default: 300]", " [default: 10]");
    private readonly Option<bool> _json = Flags.Json();

    public CompareCommand(Terminal terminal)
        : base("compare", "Run solvers on a data file under one budget, and write a report.")
    {
        _report.Required = true;
        Add(_data);
        this.AddAll([_report, _solvers, .. _problem.All, .. _read.All, .. _run.All, _json]);
        SetAction(parsed => Run(parsed, terminal));
    }

    private static NamedSolver Find(string name) => SolverTable.Names.Contains(name)
        ? SolverTable.Find(name)
        : throw new ArgumentException(Flags.NoChoice("--solvers", name, SolverTable.Names));

    private LinearProblem<double> Read(ParseResult parsed, Terminal terminal, InputTexts texts, int? threads)
    {
        var reading = _read.Read(parsed, terminal, threads) with { LabelsAreClasses = _problem.WantsClasses(parsed) };
        using var reader = texts.Survey([parsed.GetRequiredValue(_data)], reading);
        var data = _problem.WeighRows(parsed, reader.ReadAll<double>(), texts);
        string loss = _problem.Loss(parsed, data, reader.Name, reader.LabelAdvice, terminal);
        return _problem.Create(parsed, data, loss, reader.Name, reader.LabelAdvice);
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(_data), report = parsed.GetValue(_report)!, list = parsed.GetRequiredValue(_solvers);
        var solvers = list == "all" ? SolverTable.All : [.. list.Split(',', StringSplitOptions.TrimEntries).Distinct().Select(Find)];
        var options = _run.Read(parsed, terminal);
        _problem.Check(parsed);
        Outputs.Check("--report", report, path, parsed.GetValue(_problem.WeightFile));
        using var texts = new InputTexts(terminal);
        var problem = Mending.Run(parsed, terminal, (flags, own) => Read(flags, own, texts, options.Threads));
        options = options with
        {
            Bounds = _problem.Bounds(parsed, problem),
            MaxPasses = options.MaxPasses ?? 300,
            MaxTime = options.MaxTime ?? TimeSpan.FromSeconds(10),
        };

        Comparison comparison;
        using (var progress = new ProgressLine(terminal))
            comparison = new Comparison(Path.GetFileName(Inputs.Name(path)), problem, solvers, options, progress.Show);

        if (comparison.Winner is not { } winner)
        {
            throw terminal.Interruption.IsCancellationRequested
                ? new OperationCanceledException()
                : new NotSupportedException($"No solver could run. {comparison.Runs[0].Refusal}");
        }

        Outputs.Write(report, terminal, writer => writer.Write(ComparisonPage.Render(comparison)));
        Report Row(Contender run) => new Report()
            .Add("solver", run.Solver.Name).Add("status", run.Status).Add("error", comparison.Error(run))
            .Add("passes", run.Result?.Passes ?? double.NaN).Add("seconds", run.Result?.Elapsed.TotalSeconds ?? double.NaN);
        new Report().Add("winner", winner.Solver.Name).Add("declaration", winner.Declaration).Add("objective", comparison.Optimum)
            .Add("solvers", [.. comparison.Runs.Select(Row)])
            .Print(Outputs.ForReport(terminal, parsed.GetValue(_json), report), parsed.GetValue(_json));
        if (winner.Result is { Converged: false })
            terminal.Notice("No solver met the tolerance within the budget. Raise --max-passes or --max-seconds.");

        return terminal.Interruption.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Of(winner.Result!.Value.Status);
    }
}
