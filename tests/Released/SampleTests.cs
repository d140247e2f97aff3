using System.Globalization;
using System.Text.RegularExpressions;

namespace Composable.Tests.Released;

/// <summary>The samples of release 0.1.0, built against the packed packages, give the results that they gave then.</summary>
public sealed class SampleTests : FileTests
{
    /// <summary>Both that release's value and today's are within the default tolerance of the optimum.</summary>
    private const double Tolerance = 2e-6;

    [PackedTheory]
    [InlineData("Quickstart", 2, 0.4234509023, @"BlockSolver: +2\.02 -1\.02 +0\.51 +-?0\.00 +3\.02")]
    [InlineData("CountSketch", 1, 0.4101183441, "^Converged")]
    [InlineData("Momentum", 1, 0.4101183307, @"Beta = 0: +Passed.*\nBeta = 0\.5: Failed")]
    [InlineData("Ranks", 1, 0.4389665609, @"The mean of the ranks' numbers is -?0\.000000")]
    public void A_fit_converges_to_its_optimum(string name, int fits, double optimum, string pattern)
    {
        var run = Run(name);
        Assert.Matches(pattern, run.Output);
        Assert.Equal(fits, ConvergedValues(run).Length);
        Assert.All(ConvergedValues(run), value => Near.Equal(optimum, value, Tolerance));
    }

    [PackedFact]
    public void A_component_from_a_library_passes_its_check_and_finds_the_valleys_floor()
    {
        var run = Run("DampedBfgsApp");
        Assert.StartsWith("Passed", run.Output, StringComparison.Ordinal);
        Assert.InRange(Assert.Single(ConvergedValues(run)), 0, 1e-12);
    }

    [PackedFact]
    public void A_file_is_fitted_in_both_precisions()
    {
        var table = Table.Random(2000, 6, seed: 1);
        var truth = new Reference(table, Reference.Logistic);
        double optimum = truth.Value(truth.Minimizer());
        Assert.Collection(
            ConvergedValues(Run("FitFile", Folder.Write("data", table.ToLibsvm()))),
            inDouble => Near.Equal(optimum, inDouble, Tolerance),
            inSingle => Near.Equal(optimum, inSingle, 1e-4));
    }

    [PackedFact]
    public void The_online_solvers_learn_the_clicks_as_well_as_they_did()
    {
        // They stop after a fixed number of rows, so a lower objective is no fault, and the slack is for rounding.
        const double Slack = 1.02;
        double[] released = [0.497, 0.515, 1.463, 1.533, 0.200, 0.189, 0.621, 0.645];
        double[] objectives = [.. Run("Clicks").Lines.Skip(2).Select(line => Parse(line.Split('|')[4]))];
        Assert.Equal(released.Length, objectives.Length);
        Assert.All(objectives, (objective, row) => Assert.InRange(objective, 0.8 * released[row], Slack * released[row]));
    }

    private static Shell Run(string name, params string[] arguments) =>
        Programs.Start([Programs.Cli[0], Packed.Sample("0.1.0", name), .. arguments], ("LC_ALL", "C")).Finish().Succeeds();

    private static double[] ConvergedValues(Shell run) =>
        [.. Regex.Matches(run.Output, "Converged: value ([^,]+),").Select(match => Parse(match.Groups[1].Value))];

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
}
