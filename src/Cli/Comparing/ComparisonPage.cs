using static System.FormattableString;

namespace Composable.Cli.Comparing;

/// <summary>The report of a comparison, as a <see cref="Page"/>.</summary>
internal static class ComparisonPage
{
    /// <summary>The plots show errors between these.</summary>
    private const double LeastError = 1e-12, MostError = 1e6;

    public static string Render(Comparison comparison)
    {
        var (problem, options, winner) = (comparison.Problem, comparison.Options, comparison.Winner!);
        var result = winner.Result!.Value;
        string error = comparison.IsRelative ? "(f − f*) / f*" : "f − f*";
        string verdict = result.Converged
            ? Invariant($"met the tolerance first, in {Time(result.Elapsed)} and {result.Passes:0.#} passes.")
            : "got nearest, but no solver met the tolerance within the budget.";
        string loss = Invariant($"The loss is {problem.LossName}, with l2 = {problem.L2:G3} and l1 = {problem.L1:G3}.");
        string tolerance = Invariant($"a tolerance of {options.Tolerance ?? 1e-6:0.##e0}");
        string budget = Invariant($"a budget of {options.MaxPasses} passes and {options.MaxTime!.Value.TotalSeconds} s");
        string certainty = comparison.IsOptimumKnown
            ? ", including one with a far stricter tolerance"
            : ". A stricter run did not finish, so the true optimum may be lower";
        const string Call = "MySolver.Minimize(problem, new double[problem.Dimension])";
        return Page.Render($"Solvers on {comparison.DataName}", Invariant($"""
            <p class="verdict"><strong>{winner.Solver.Name}</strong> {verdict}</p>
            <p>{problem.Rows:N0} rows and {problem.Data.Columns:N0} features{Labels(problem)}. {loss}
            Each solver started from zero, with {tolerance} and {budget}. Times are of one run.</p>
            <div class="plots">
            {Curves(comparison, $"Error {error} against passes", "passes", static at => at.Passes)}
            {Curves(comparison, $"Error {error} against time", "milliseconds", static at => at.Elapsed.TotalMilliseconds)}
            </div>
            <table class="ranking">
            <thead><tr><th>solver</th><th>status</th><th>error</th><th>passes</th><th>time</th></tr></thead>
            <tbody>
            {string.Join('\n', comparison.Runs.Select((run, index) => Row(comparison, run, index)))}
            </tbody>
            </table>
            <p class="note">f* = {comparison.Optimum:G12} is the least value that any run reached{certainty}.
            A curve starts at the solver's first value on all rows.</p>
            <h2>Declare the winner</h2>
            <p>Add the package <code>Composable.Solvers</code>, paste this, and call <code>{Call}</code>.</p>
            <pre><code id="declaration">using Composable;

            {Page.Text(winner.Declaration).Replace("] [", "]\n[", StringComparison.Ordinal)}
            public partial class MySolver;</code></pre>
            """));
    }

    private static string Time(TimeSpan time) =>
        time.TotalSeconds >= 1 ? Invariant($"{time.TotalSeconds:0.0#} s") : Invariant($"{time.TotalMilliseconds:G3} ms");

    private static string Labels(LinearProblem<double> problem)
    {
        var layout = problem.Data.Layout;
        string target = layout is { HasHeader: true, Label: { } label } ? $", to predict {NumberText.Quote(label.Name)}" : "";
        string classes = problem.Classes.Count > 0
            ? $", in the classes {TableNotices.List(problem.Classes.Select(layout.LabelText), 6)}"
            : "";
        return Page.Text(target + classes);
    }

    /// <summary>Each solver's error on two logarithmic axes. The winner is drawn last, on top.</summary>
    private static string Curves(Comparison comparison, string title, string unit, Func<SolverProgress, double> across)
    {
        (double X, double Y)[] Line(Contender run) =>
        [
            .. from at in run.Trace
               let error = comparison.Error(at.Value)
               where across(at) > 0 && double.IsFinite(error)
               select (Math.Log10(across(at)), Math.Log10(Math.Clamp(error, LeastError, MostError))),
        ];

        var lines = comparison.Runs.Select(Line).ToList();
        var points = lines.SelectMany(static line => line).ToArray();
        var plot = new Plot(Axis.OfDecades([.. points.Select(static point => point.X)]), Axis.OfDecades([.. points.Select(static point => point.Y)]));
        foreach (var (index, run) in comparison.Runs.Index().Reverse())
            plot.Curve(index, run.Solver.Name, lines[index], marksEnd: true);

        return plot.Render(title, unit);
    }

    private static string Row(Comparison comparison, Contender run, int index)
    {
        string cells = run.Result is { } result
            ? Invariant($"<td>{run.Status.Replace('-', ' ')}</td><td>{comparison.Error(run):0.0e0}</td>")
                + Invariant($"<td>{result.Passes:0.#}</td><td>{Time(result.Elapsed)}</td>")
            : $"<td colspan=\"4\">{Page.Text(run.Refusal!)}</td>";
        return $"<tr><th scope=\"row\">{Plot.Key(index)}{run.Solver.Name}</th>{cells}</tr>";
    }
}
