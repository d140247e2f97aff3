namespace Composable.Cli.Comparing;

/// <summary>One solver's part in a comparison: its result and the way there, or why it could not run.</summary>
internal sealed record Contender(NamedSolver Solver, SolverResult<double>? Result, IReadOnlyList<SolverProgress> Trace, string? Refusal)
{
    public string Status => Result is { } result ? Report.Name(result.Status) : "refused";

    public string Declaration => SolverTable.DeclarationOf(Solver, Result?.Solver);
}

/// <summary>Solvers that have run on one problem under one budget, one after another.</summary>
internal sealed class Comparison
{
    public Comparison(
        string dataName, LinearProblem<double> problem, IReadOnlyList<NamedSolver> solvers, SolverOptions options, Action<string> show)
    {
        (DataName, Problem, Options) = (dataName, problem, options);
        show("Finding the optimum");
        var strict = options with { Tolerance = 1e-11, MaxPasses = null, MaxTime = Flags.Seconds(3 * options.MaxTime?.TotalSeconds) };
        var reference = problem.Fit(strict);
        List<Contender> runs = [];
        foreach (var solver in solvers.TakeWhile(_ => !options.CancellationToken.IsCancellationRequested))
        {
            show($"Running {solver.Name}, {runs.Count + 1} of {solvers.Count}");
            runs.Add(Run(solver));
        }

        // The first to meet the tolerance wins, or else the one that got nearest.
        Runs = [.. runs
            .OrderBy(static run => run.Result is null)
            .ThenByDescending(static run => run.Result is { Converged: true })
            .ThenBy(static run => run.Result is { Converged: true } result ? result.Elapsed.TotalSeconds : run.Result?.Value)];
        Optimum = runs.Select(static run => run.Result?.Value).Append(reference.Value).Min()!.Value;
        IsOptimumKnown = reference.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit;
    }

    public string DataName { get; }

    public LinearProblem<double> Problem { get; }

    public SolverOptions Options { get; }

    /// <summary>The best first.</summary>
    public IReadOnlyList<Contender> Runs { get; }

    public Contender? Winner => Runs is [{ Result: not null } first, ..] ? first : null;

    /// <summary>The least value that any run reached, a much stricter one included.</summary>
    public double Optimum { get; }

    public bool IsOptimumKnown { get; }

    /// <summary>Where the optimum is 0 up to rounding, the error is not relative.</summary>
    public bool IsRelative => Optimum > 1e3 * Problem.NegligibleGap;

    public double Error(double value) => (value - Optimum) / (IsRelative ? Optimum : 1);

    public double Error(Contender run) => Error(run.Result?.Value ?? double.NaN);

    private Contender Run(NamedSolver solver)
    {
        List<SolverProgress> trace = [];
        try
        {
            // Compiling and first touches of memory are no part of a solver's time.
            solver.Fit(Problem, Options with { MaxIterations = 2 });

            // The time limit is checked between epochs, and one epoch of a dense method can take far longer.
            var delay = TimeSpan.FromSeconds(Math.Min(1.2 * Options.MaxTime!.Value.TotalSeconds, 1e6) + 0.1);
            using var deadline = new Deadline(delay, Options.CancellationToken);
            var result = solver.Fit(Problem, Options with { CancellationToken = deadline.Token, Observer = Record });
            trace.Add(new() { Value = result.Value, Passes = result.Passes, Elapsed = result.Elapsed });
            bool isLate = result.Status == SolverStatus.Cancelled && !Options.CancellationToken.IsCancellationRequested;
            return new(solver, isLate ? result with { Status = SolverStatus.TimeLimit } : result, trace, null);
        }
        catch (Exception refusal) when (refusal is NotSupportedException or OutOfMemoryException)
        {
            return new(solver, null, [], Faults.Describe(refusal));
        }

        bool Record(SolverProgress at)
        {
            if (!at.IsEstimate)
                trace.Add(at);

            return true;
        }
    }
}
