using System.CommandLine;
using System.Diagnostics;

namespace Composable.Cli.Commands;

internal sealed class TrainCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _data = new("DATA") { Description = "A LIBSVM file, plain or gzip." };
    private readonly Option<string> _loss = Flags.Choice("--loss", "The loss", ["logistic", "squared-hinge", "squared"]);
    private readonly Option<double?> _l2 = Flags.NonNegative("--l2", "The factor of half the squared norm of the weights. [default: 1/rows]");
    private readonly Option<bool> _noIntercept = Flags.Switch("--no-intercept", "Fit no intercept.");
    private readonly Option<string> _solver = Flags.Choice("--solver", "The solver", SolverTable.Names);
    private readonly Option<double?> _step = Flags.Positive("--step", "The first step size of a solver without a line search, relative to its initial metric. [default: as declared]");
    private readonly RunFlags _run = new("Stop within this relative distance of the optimum. [default: 1e-6]");
    private readonly Option<string?> _model = Flags.File("--model", "Where to write the model.");
    private readonly Option<bool> _json = Flags.Switch("--json", "Print the results as one JSON object.");

    public TrainCommand(Terminal terminal)
        : base("train", "Fit a linear model to a data file.")
    {
        _terminal = terminal;
        Add(_data);
        foreach (var option in (Option[])[_loss, _l2, _noIntercept, _solver, _step, .. _run.All, _model, _json])
            Add(option);

        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_data);
        string? modelPath = parsed.GetValue(_model);
        var options = _run.Read(parsed, _terminal);
        var solver = SolverTable.Find(parsed.GetRequiredValue(_solver));
        if (parsed.GetValue(_step) is not null && solver.Step is null)
            throw new ArgumentException($"--step does not apply to {solver.Name}, which finds its steps by a line search.");

        Outputs.Check("--model", modelPath, path);
        var clock = Stopwatch.StartNew();
        var data = DataFile.Load<double>(path);
        double readSeconds = clock.Elapsed.TotalSeconds;

        clock.Restart();
        Func<Dataset<double>, double?, double, bool, LinearProblem<double>> create = parsed.GetValue(_loss) switch
        {
            "squared-hinge" => LinearProblem.SquaredHinge,
            "squared" => LinearProblem.Squared,
            _ => LinearProblem.Logistic,
        };
        var problem = Inputs.Blame(path, () => create(data, parsed.GetValue(_l2), 0, !parsed.GetValue(_noIntercept)));
        var result = solver.Fit(problem, options, parsed.GetValue(_step));
        double solveSeconds = clock.Elapsed.TotalSeconds;

        if (modelPath is not null)
            problem.ToModel(result.Point).Save(modelPath);
        if (result.Message != StatusMessages.Describe(SolverStatus.Converged))
            _terminal.Notices.WriteLine(result.Message);

        new Report()
            .Add("status", result.Status).Add("objective", result.Value).Add("gradientNorm", result.GradientNorm)
            .Add("solver", solver.Name).Add("preset", result.Solver).Add("rows", data.Rows).Add("features", data.Columns)
            .Add("iterations", result.Iterations).Add("passes", result.Passes)
            .Add("readSeconds", readSeconds).Add("solveSeconds", solveSeconds)
            .Print(_terminal.Results, parsed.GetValue(_json));
        return ExitCode.Of(result.Status);
    }
}
