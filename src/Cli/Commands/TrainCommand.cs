using System.CommandLine;
using System.Diagnostics;

namespace Composable.Cli.Commands;

internal sealed class TrainCommand : Command
{
    private readonly Argument<string[]> _data = new("DATA")
    {
        Description = "A CSV, TSV, ARFF or LIBSVM file, plain or gzip; - for standard input; or several LIBSVM files.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> _model = Flags.File("--model", "Where to write the model.");
    private readonly ProblemFlags _problem = new();
    private readonly PathFlags _path = new();
    private readonly ReadFlags _read = new();
    private readonly SummaryFlags _summary = new();
    private readonly Option<string> _solver = Flags.Choice("--solver", "The solver", SolverTable.Names);
    private readonly Option<double?> _step = Flags.Positive(
        "--step", "The first step size of a solver without a line search, relative to its initial metric. [default: as declared]");
    private readonly RunFlags _run = new("Stop within this relative distance of the optimum. [default: 1e-6]");
    private readonly Option<string?> _start = Flags.File("--start", "A model or a checkpoint to start from.");
    private readonly Option<string?> _checkpoint = Flags.File("--checkpoint", "Where to write the model so far, now and then.");
    private readonly Option<double?> _checkpointSeconds =
        Flags.NonNegative("--checkpoint-seconds", "The least time between checkpoints. [default: 60]");
    private readonly Option<bool> _stream = Flags.Switch("--stream", "Keep the data on disk, and read it again for each pass.");
    private readonly Option<bool> _mpi = Flags.Switch("--mpi", "Share the rows among the ranks that mpirun has started.");
    private readonly Option<bool> _json = Flags.Json();

    public TrainCommand(Terminal terminal)
        : base("train", "Fit a linear model to a data file.")
    {
        Add(_data);
        this.AddAll([_model, .. _problem.All, .. _path.All, .. _read.All, .. _summary.All]);
        this.AddAll([_solver, _step, .. _run.All, _start, _checkpoint, _checkpointSeconds, _stream, _mpi, _json]);
        SetAction(parsed => parsed.GetValue(_mpi)
            ? MpiJob.Run(terminal, (world, own) => Run(parsed, own, world))
            : Run(parsed, terminal, null));
    }

    private int Run(ParseResult parsed, Terminal terminal, MpiWorld? world)
    {
        string[] paths = parsed.GetRequiredValue(_data);
        var solver = SolverTable.Find(parsed.GetRequiredValue(_solver));
        var options = _run.Read(parsed, terminal);
        options = world is null ? options : options with { Threads = options.Threads ?? world.FairThreads };
        Check(parsed, solver, paths);
        bool writes = world is null || world.Rank == 0;
        var start = world is null
            ? Prepare(parsed, terminal, paths, writes)
            : world.Together(() => Prepare(parsed, terminal, paths, writes));

        var clock = Stopwatch.StartNew();
        using var texts = new InputTexts(terminal);
        using var input = Mending.Run(parsed, terminal, (flags, own) => Read(flags, own, texts, options, start, world));
        var (data, problem) = (input.Data, input.Problem);

        // Ctrl-C must not end a run from within a checkpoint, or the model would not be written.
        var patient = terminal with { Interruption = CancellationToken.None };
        var training = Fit(parsed, terminal, problem, solver, start, options with
        {
            Bounds = _problem.Bounds(parsed, problem),
            Checkpoint = writes && parsed.GetValue(_checkpoint) is { } checkpoint
                ? point => Outputs.Save(problem.ToModel(point), checkpoint, patient)
                : null,
            CheckpointInterval = Flags.Seconds(parsed.GetValue(_checkpointSeconds)) ?? options.CheckpointInterval,
        });
        double solveSeconds = clock.Elapsed.TotalSeconds - input.ReadSeconds;

        var (fitted, result, path, shortFits) = training;
        var model = problem.ToModel(result.Point);
        if (parsed.GetValue(_model) is not { } modelPath)
            terminal.Notice("The model was not saved. To keep it, add --model FILE.");
        else if (writes)
            Outputs.Save(model, modelPath, terminal);

        if (result.Message != StatusMessages.Describe(SolverStatus.Converged))
            terminal.Notice(result.Message);
        if (shortFits > 0)
            terminal.Notice($"{shortFits} of the fits for other penalties or folds stopped short of the tolerance.");

        bool asJson = parsed.GetValue(_json);
        var report = new Report()
            .Add("status", result.Status).Add("objective", result.Value).Add("gradientNorm", result.GradientNorm)
            .Add("solver", solver.Name).Add("preset", result.Solver)
            .Add("rows", data.Rows).Add("features", data.Columns).Add("l2", fitted.L2).Add("l1", fitted.L1)
            .Add("iterations", result.Iterations).Add("passes", result.Passes)
            .Add("ranks", world?.Size).Add("reductions", world?.Reductions).Add("reducedBytes", world?.ReducedBytes)
            .Add("readSeconds", input.ReadSeconds).Add("solveSeconds", solveSeconds)
            .Add("loss", problem.LossName).Add("path", path);
        using (new ThreadLimit(options.Threads))
        {
            if (result.Status != SolverStatus.Cancelled)
                _summary.Describe(report, parsed, terminal, new(input, training, model, _problem.Bounds(parsed, fitted)), asJson);
        }

        report.Print(Outputs.ForReport(terminal, asJson, parsed.GetValue(_model), parsed.GetValue(_checkpoint)), asJson);
        return result.Converged && shortFits > 0 ? ExitCode.StoppedShort : ExitCode.Of(result.Status);
    }

    private TrainingInput Read(
        ParseResult parsed, Terminal terminal, InputTexts texts, SolverOptions options, LinearModel? start, MpiWorld? world)
    {
        string[] paths = parsed.GetRequiredValue(_data);
        var clock = Stopwatch.StartNew();
        var reading = _read.Read(parsed, terminal, options.Threads) with
        {
            Spills = parsed.GetValue(_stream),
            LabelsAreClasses = _problem.WantsClasses(parsed),
            KeepsRowNames = start?.Layout.Columns is [{ Position: 0, Name: "1" }, ..],
        };
        var reader = world is null ? texts.Survey(paths, reading) : null;
        var data = reader is null ? world!.Load<double>(paths, reading)
            : reading.Spills ? new StreamedFile<double>(reader).Data
            : reader.ReadAll<double>();
        data = _problem.WeighRows(parsed, data, texts);
        clock.Stop();

        string name = reader?.Name ?? paths[0], loss = _problem.Loss(parsed, data, name, reader?.LabelAdvice, terminal);
        Dataset<double>? heldOut = null;
        if (parsed.GetValue(_summary.Holdout) is { } share)
            (data, heldOut) = Faults.Blame(name, () => ((Dataset<double>)data).Split(share, options.Seed));

        var problem = _problem.Create(parsed, data, loss, name, reader?.LabelAdvice);
        if (parsed.GetValue(_summary.Test) is { } test)
        {
            // It is read now, so that a fault in it costs no fit. A model of zeros has the columns and classes that it needs.
            clock.Start();
            var zeros = problem.ToModel(new double[problem.Dimension]);
            using var testReader = texts.Survey([test], reading with { Label = null, Ignore = [], Text = [], Numbers = [] }, zeros);
            heldOut = testReader.ReadAll<double>();
        }

        return heldOut is null || (!heldOut.Labels.IsEmpty && heldOut.Summary.Weight > 0)
            ? new(reader, data, heldOut, problem, clock.Elapsed.TotalSeconds)
            : throw new ArgumentException(
                $"The held-out rows of {parsed.GetValue(_summary.Test) ?? name} have no labels or no weight, so there is nothing to score. "
                + "'composable predict' takes rows without labels.");
    }

    private void Check(ParseResult parsed, NamedSolver solver, string[] paths)
    {
        if (parsed.GetValue(_step) is not null && solver.Step is null)
            throw new ArgumentException($"--step does not apply to {solver.Name}, which finds its steps by a line search.");
        if (parsed.GetValue(_checkpointSeconds) is not null && parsed.GetValue(_checkpoint) is null)
            throw new ArgumentException("--checkpoint-seconds needs --checkpoint.");
        if (parsed.GetValue(_mpi) && paths.Append(parsed.GetValue(_start)).Contains(Inputs.Dash))
            throw new ArgumentException("--mpi needs files, since only one rank gets standard input.");

        _problem.Check(parsed);
        _path.Check(parsed, _problem, _start, _checkpoint);
        foreach (var spread in (Option[])[_stream, _mpi])
        {
            Flags.Exclude(parsed, spread, _problem.WeightFile);
            Flags.Exclude(parsed, spread, _path.Folds);
            Flags.Exclude(parsed, spread, _summary.Holdout);
        }

        Flags.Exclude(parsed, _summary.Test, _summary.Holdout);
        Flags.Exclude(parsed, _summary.Test, _mpi);
        Flags.Exclude(parsed, _stream, _mpi);
    }

    /// <summary>
    /// Checks the outputs, and reads the model to start from. They may replace that one, so that a run can go on in place.
    /// </summary>
    private LinearModel? Prepare(ParseResult parsed, Terminal terminal, string[] paths, bool writes)
    {
        string?[] inputs = [.. paths, parsed.GetValue(_problem.WeightFile), parsed.GetValue(_summary.Test)];
        foreach (var output in writes ? (Option<string?>[])[_model, _checkpoint] : [])
            Outputs.Check(output.Name, parsed.GetValue(output), inputs);

        return parsed.GetValue(_start) is { } path ? Inputs.Model(path, terminal) : null;
    }

    private Training Fit(
        ParseResult parsed, Terminal terminal, LinearProblem<double> problem, NamedSolver solver, LinearModel? start, SolverOptions options)
    {
        using var progress = new ProgressLine(terminal);
        options = options with { Observer = progress.Observer };
        double? step = parsed.GetValue(_step);

        // The library shares more work between the fits of a path when it chooses the solver itself.
        LinearSolver<double>? chosen = solver.IsAutomatic ? null : (each, point, own) => solver.Fit(each, own, step, point);
        if (_path.Fit(parsed, problem, options, chosen) is { } alongPath)
            return alongPath;

        double[]? first = start is null ? null : Faults.Blame(parsed.GetValue(_start)!, () => problem.ToPoint(start));
        return new(problem, solver.Fit(problem, options, step, first), [], 0);
    }
}
