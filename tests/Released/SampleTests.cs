using System.Globalization;
using System.Text.RegularExpressions;

namespace Composable.Tests.Released;

/// <summary>A release's samples, built against the packed packages, give the results that they gave then.</summary>
public abstract class SampleTests(string release) : FileTests
{
    /// <summary>Both that release's value and today's are within the default tolerance of the optimum.</summary>
    protected const double Tolerance = 2e-6;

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
        double[] objectives = [.. Run("Clicks").Lines.TakeLast(released.Length).Select(line => Parse(line.Split('|')[4]))];
        Assert.Equal(released.Length, objectives.Length);
        Assert.All(objectives, (objective, row) => Assert.InRange(objective, 0.8 * released[row], Slack * released[row]));
    }

    private protected Shell Run(string name, params string[] arguments) =>
        Programs.Start([Programs.Cli[0], Packed.Sample(release, name), .. arguments], ("LC_ALL", "C")).Finish().Succeeds();

    private protected static double[] ConvergedValues(Shell run) =>
        [.. Regex.Matches(run.Output, "Converged: value ([^,]+),").Select(match => Parse(match.Groups[1].Value))];

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
}

public sealed class SampleTestsOfRelease1() : SampleTests("0.1.0");

public sealed class SampleTestsOfRelease2() : SampleTests("0.2.0")
{
    [PackedFact]
    public void Models_of_every_form_reach_their_minima()
    {
        // The even and the odd counts both have the mean m = 3, and a Poisson term is least at m − m·ln m.
        double counts = 3 - (3 * Math.Log(3));
        var run = Run("Models");
        AssertValues([1, 1, 10, 4 + (2 * Math.Sqrt(13)), counts, counts, 8], run);
        Assert.Matches(@"Error 0\.012910, covariance -0\.000167\s+In float: Converged\s+Gradient: True", run.Output);
        Assert.Contains("own fit own summary 7", run.Lines);
    }

    [PackedFact]
    public void A_curve_has_its_published_parameters_and_errors()
    {
        var run = Run("Curves");
        AssertValues([.. Enumerable.Repeat(1195.449 / 12, 4)], run);
        Assert.Equal(
            ["Top 212.7 +- 6.9, half at 0.0641 +- 0.0083", "Capped: Converged at 200.0", "Loose: Converged, finite errors False False True"],
            run.Lines[^3..]);
    }

    [PackedFact]
    public void Constraints_are_met_at_their_price()
    {
        // The can is three times as tall as its radius r, so 3πr³ is its volume and 8πr² its surface.
        double surface = 8 * Math.PI * Math.Pow(1000 / (3 * Math.PI), 2.0 / 3);
        var run = Run("Constraints");
        AssertValues([surface, surface], run);
        Assert.Equal(["Price 0.376, met True", "Shares: Converged at 0.4000 0.3000 0.3000", "Too much: Infeasible"], run.Lines[^3..]);
    }

    [PackedFact]
    public void A_pipeline_is_fitted_and_scored_through_its_graph() => AssertValues([0.1452120068], Run("Pipeline"));

    private static void AssertValues(double[] expected, Shell run)
    {
        Assert.Equal(expected.Length, ConvergedValues(run).Length);
        Assert.All(ConvergedValues(run), (value, index) => Near.Equal(expected[index], value, Tolerance));
    }
}

public sealed class SampleTestsOfRelease3() : SampleTests("0.3.0")
{
    [PackedTheory]
    [InlineData("BandSolver")]
    [InlineData("Controller")]
    [InlineData("DoseResponse")]
    [InlineData("Features")]
    [InlineData("KernelRidge")]
    [InlineData("MultiStart")]
    [InlineData("OptionSmile")]
    [InlineData("Pipeline")]
    [InlineData("PoseGraph")]
    public void A_program_passes_the_check_of_its_own_answer(string name) => Assert.NotEmpty(Run(name).Lines);

    [PackedFact]
    public void Models_of_the_new_forms_reach_the_answers_that_their_comments_derive() => Assert.Equal(
        [
            "Root: Converged at 3.0000 4.0000",
            "Curve: Converged, slope 1.1000 +- 0.5196",
            "Held: Converged, slope 1.1429, error of the level 0",
            "Jacobian: 3",
            "Robust: Converged at 0.3333",
            "Chain: Converged at 0.2500, Converged at 0.7500",
        ],
        Run("Forms").Lines);
}
