using System.Net;
using static System.FormattableString;

namespace Composable.Cli.Comparing;

/// <summary>The report of a comparison: one HTML file with no script and nothing to fetch.</summary>
internal static class ComparisonPage
{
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
        using var style = new StreamReader(typeof(ComparisonPage).Assembly.GetManifestResourceStream("Page.css")!);
        return Invariant($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>Solvers on {Text(comparison.DataName)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>Solvers on {Text(comparison.DataName)}</h1>
            <p class="verdict"><strong>{winner.Solver.Name}</strong> {verdict}</p>
            <p>{problem.Rows:N0} rows and {problem.Data.Columns:N0} features{Labels(problem)}. {loss}
            Each solver started from zero, with {tolerance} and {budget}. Times are of one run.</p>
            <div class="plots">
            {Plot(comparison, $"Error {error} against passes", "passes", static at => at.Passes)}
            {Plot(comparison, $"Error {error} against time", "milliseconds", static at => at.Elapsed.TotalMilliseconds)}
            </div>
            <table>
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

            {Text(winner.Declaration).Replace("] [", "]\n[", StringComparison.Ordinal)}
            public partial class MySolver;</code></pre>
            </body>
            </html>

            """);
    }

    private static string Text(string text) => WebUtility.HtmlEncode(NumberText.Harmless(text));

    private static string Time(TimeSpan time) =>
        time.TotalSeconds >= 1 ? Invariant($"{time.TotalSeconds:0.0#} s") : Invariant($"{time.TotalMilliseconds:G3} ms");

    private static string Labels(LinearProblem<double> problem)
    {
        var layout = problem.Data.Layout;
        string target = layout is { HasHeader: true, Label: { } label } ? $", to predict {NumberText.Quote(label.Name)}" : "";
        string classes = problem.Classes.Count > 0
            ? $", in the classes {TableNotices.List(problem.Classes.Select(layout.LabelText), 6)}"
            : "";
        return Text(target + classes);
    }

    private static string Plot(Comparison comparison, string title, string unit, Func<SolverProgress, double> across)
    {
        List<(double, double)> Points(Contender run) => [.. run.Trace.Select(at => (across(at), comparison.Error(at.Value)))];
        string plot = LogPlot.Render(title, unit, [.. comparison.Runs.Select(run => (run.Solver.Name, Points(run)))]);
        return $"<figure><figcaption>{title}</figcaption>{plot}</figure>";
    }

    private static string Row(Comparison comparison, Contender run, int index)
    {
        string cells = run.Result is { } result
            ? Invariant($"<td>{run.Status.Replace('-', ' ')}</td><td>{comparison.Error(run):0.0e0}</td>")
                + Invariant($"<td>{result.Passes:0.#}</td><td>{Time(result.Elapsed)}</td>")
            : $"<td colspan=\"4\">{Text(run.Refusal!)}</td>";
        return $"<tr><th scope=\"row\">{LogPlot.Key(index)}{run.Solver.Name}</th>{cells}</tr>";
    }
}
