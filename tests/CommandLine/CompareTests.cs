using System.Net;
using System.Text.RegularExpressions;

namespace Composable.Tests.CommandLine;

public sealed class CompareTests : FileTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private string PagePath => Folder.PathOf("report.html");

    [Theory]
    [InlineData("")]
    [InlineData("--l1 0.01")]
    [InlineData("--solvers block-prev,sgd")]
    public void The_winners_declaration_compiles_and_reaches_the_optimum(string flags)
    {
        var run = Compare(flags).Succeeds();
        string declaration = WebUtility.HtmlDecode(Regex.Match(File.ReadAllText(PagePath), "id=\"declaration\">(.*?)</code>", RegexOptions.Singleline).Groups[1].Value);
        var problem = LinearProblem.Logistic(DataFile.Load<double>(Folder.PathOf("a&b.csv")), l1: flags.Contains("l1", StringComparison.Ordinal) ? 0.01 : 0);
        double value = new Compiler(declaration + " public static class Entry { public static double Run(LinearProblem<double> problem) => MySolver.Minimize(problem, new double[problem.Dimension]).Value; }")
            .Run<double>(arguments: [problem]);
        Near.Equal(run.Number("objective"), value, 1e-6);
    }

    [Fact]
    public void Without_a_solver_that_converges_the_exit_is_3_and_the_page_says_so()
    {
        Assert.Equal(3, Compare("--solvers sgd --max-passes 2").Exit);
        Assert.Contains("no solver met the tolerance", File.ReadAllText(PagePath));
    }

    [ProgramFact("chromium")]
    public void The_page_renders_its_curves_fetches_nothing_and_fits_a_phone_and_a_desktop()
    {
        Compare("--solvers auto,saga,olbfgs,accelerated-bfgs,svrg-partitioned --l1 0.001").Succeeds();
        string[] found = Browser.Measure(Folder, File.ReadAllText(PagePath), """
            [...page.querySelectorAll('polyline')].filter(line => line.getBoundingClientRect().height > 20 && view.getComputedStyle(line).stroke != 'none').length + ' curves',
            page.querySelectorAll('tbody tr').length + ' rows'
            """);
        Assert.Equal(Enumerable.Repeat("fits, 6 curves, 5 rows, 0 fetches, text", 2), found);
    }

    private Shell Compare(string flags)
    {
        var table = Table.Random(200, 3, seed: 1);
        string text = "a,b,c,y\n" + string.Concat(table.Y.Select((y, row) => FormattableString.Invariant($"{table.X[row, 0]},{table.X[row, 1]},{table.X[row, 2]},{(y > 0 ? Markup : "plain")}\n")));
        return Shell.Run(["compare", Folder.Write("a&b.csv", text), "--report", PagePath, "--json", .. Words(flags)]);
    }
}
