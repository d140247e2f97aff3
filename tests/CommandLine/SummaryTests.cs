using System.Globalization;
using System.Text.Json;

namespace Composable.Tests.CommandLine;

public sealed class SummaryTests : FileTests
{
    private const string Houses = "size,town,price\n1,A,3.5\n2,B,4\n3,A,7.5\n4,B,8.5\n5,A,11\n6,B,12.25\n";

    [Fact]
    public void Train_prints_quality_and_named_weights_and_show_prints_them_again()
    {
        string path = Folder.Write("data", Houses);
        var run = Shell.Run("train", path).Succeeds();
        Assert.Contains("The model was not saved", run.Errors);
        Assert.Matches("(?s)^status +converged.*solve seconds.*loss +squared.*training", run.Output);

        // The figures are those of scikit-learn's Ridge with alpha = 0.5.
        Assert.Matches(@"(?s)r squared +0\.9939.*size +1\.896.*town=A +0\.4198", run.Output);

        Assert.DoesNotContain("not saved", Shell.Run("train", path, "--model", ModelPath).Errors);
        string table = run.Output[run.Output.IndexOf("name ", StringComparison.Ordinal)..];
        Assert.EndsWith(table, Shell.Run("show", ModelPath).Succeeds().Output);

        var shown = Shell.Run("show", ModelPath, "--json");
        Assert.Equal(["(intercept)", "size", "town=A", "town=B"], Column(shown, "name").Select(name => name.GetString()));
        Assert.Equal([Point[3], .. Point[..3]], Column(shown, "weight").Select(weight => weight.GetDouble()));
        Assert.Equal(["(intercept)", "size"],
            Column(Shell.Run("show", ModelPath, "--json", "--top", "1"), "name").Select(name => name.GetString()));
    }

    [Fact]
    public void Of_many_weights_the_largest_are_listed()
    {
        string path = Folder.Write("data", Table.Random(200, 40, seed: 3).ToLibsvm());
        var run = Shell.Run("train", path, "--model", ModelPath).Succeeds();
        var largest = Enumerable.Range(0, 40).OrderByDescending(feature => Math.Abs(Point[feature])).Take(25)
            .Select(feature => $"{feature + 1}");
        Assert.Equal(largest,
            run.Lines.Where(line => line.StartsWith("feature ", StringComparison.Ordinal)).Select(line => Words(line)[1]));

        string lasso = Shell.Run("train", path, "--l1", "0.03", "--model", ModelPath).Output;
        Assert.Contains($"the {Point[..40].Count(weight => weight != 0)} of 40 weights that are not 0", lasso);
    }

    [Fact]
    public void A_test_file_is_scored_as_predict_scores_it()
    {
        const string Next = "price,town,size\n5,A,2\n9,B,5\n1,C,0\n";
        var run = Train(Houses, $"--label 3 --test {Folder.Write("test", Next)}").Succeeds();
        Assert.Equal(Predict(Next, "--json").Json.ToString(), run.Json.GetProperty("heldOut").ToString());
        Assert.Equal(Predict(Houses, "--json").Json.ToString(), run.Json.GetProperty("training").ToString());
        Train(Houses, $"--test {Folder.Write("test", "town,size\nA,2\n")}").IsRefused("have no labels");
        Train(Houses, $"--test {ModelPath}").IsRefused("would replace an input");
    }

    [Fact]
    public void A_holdout_is_left_out_of_the_fit_and_follows_the_seed()
    {
        string text = Table.Random(200, 3, seed: 4).ToLibsvm();
        var (training, heldOut) = DataFile.Load<double>(Folder.Write("all", text)).Split(0.25, seed: 7);
        var run = Train(text, "--holdout 0.25 --seed 7").Succeeds();
        var truth = new Reference(new Table(training.Features.ToMat(), training.Labels.ToVec()), Reference.Logistic, l2: 1.0 / 150);
        Near.Equal(truth.Value(truth.Minimizer()), run.Number("objective"), 1e-6);
        Assert.Equal(ModelFile.Load(ModelPath).Score(heldOut).LogLoss, run.Json.GetProperty("heldOut").GetProperty("logLoss").GetDouble());
        Assert.NotEqual(run.Number("objective"), Train(text, "--holdout 0.25").Number("objective"));
        Train(text, "--holdout 0.001").IsRefused("leaves none to hold out");
        Train(text, "--holdout 0.2 --stream").IsRefused("do not go together");
    }

    [Theory]
    [InlineData("--l1 0.01", "an L1 penalty")]
    [InlineData("--loss squared-hinge", "a likelihood")]
    [InlineData("--lower 5", "a bound holds a weight")]
    [InlineData("--class-weight balanced", "class weights")]
    [InlineData("--max-passes 1", "not converged")]
    [InlineData("--stream", "memory")]
    public void Where_the_theory_fails_the_summary_says_why(string flags, string reason)
    {
        var run = Train(Table.Random(80, 3, seed: 5).ToLibsvm(), "--summary " + flags);
        Assert.Contains(reason, run.Json.GetProperty("notes").ToString());
        Assert.DoesNotContain("standardError", run.Output);
        Assert.Equal(4, Column(run, "weight").Count());
    }

    [Fact]
    public void Weights_count_as_repeats_unless_they_are_said_to_be_precisions()
    {
        const string Text = "x,w,y\n1,0.1,2\n2,0.2,3\n3,0.1,7\n4,0.3,8\n5,0.2,9\n", Flags = "--label y --weight w --loss squared --l2 0 --summary";
        Assert.Matches("repeats.*--weight-kind precisions", Train(Text, Flags).Json.GetProperty("notes").ToString());

        var root = Mat.Build.DiagonalOfDiagonalArray([.. ((double[])[1, 2, 1, 3, 2]).Select(Math.Sqrt)]);
        var (x, y) = (root * Mat.Build.Dense(5, 2, (row, j) => j == 0 ? 1 : row + 1), root * Vec.Build.Dense([2, 3, 7, 8, 9]));
        var (inverse, misses) = (x.TransposeThisAndMultiply(x).Inverse(), (x * x.QR().Solve(y)) - y);
        var robust = Statistics.Textbook.Sandwich(inverse, Mat.Build.DiagonalOfDiagonalVector(misses) * x);
        var run = Train(Text, Flags + " --weight-kind precisions");
        Near.Equal(Statistics.Textbook.Errors(misses * misses / 3 * inverse), [.. Column(run, "standardError").Select(error => error.GetDouble())]);
        Near.Equal(Statistics.Textbook.Errors(robust), [.. Column(run, "robustStandardError").Select(error => error.GetDouble())]);
        Assert.All(Column(run, "pValue"), chance => Assert.InRange(chance.GetDouble(), 1e-4, 1));
    }

    [RealDataTheory]
    [InlineData("Norris", "")]
    [InlineData("Longley", "")]
    [InlineData("NoInt1", "--no-intercept")]
    public void Standard_errors_match_the_certified_ones(string name, string flags)
    {
        string path = RealData.PathOf($"nist/{name}.dat");
        double[][] certified = [.. File.ReadLines(path).Select(Words).Where(words => words is [['B', _], _, _])
            .Select(words => Array.ConvertAll(words[1..], word => double.Parse(word, CultureInfo.InvariantCulture)))];
        var run = Shell.Run(["train", path, .. Words($"--skip-lines 60 --label 1 --loss squared --l2 0 --summary --json {flags}")])
            .Succeeds();
        Assert.Equal(certified.Length, Column(run, "standardError").Count());
        Assert.All(certified.Zip(Column(run, "standardError")), pair => Near.Equal(pair.First[1], pair.Second.GetDouble(), 1e-8));
        Assert.All(certified.Zip(Column(run, "weight")), pair => Near.Equal(pair.First[0], pair.Second.GetDouble(), 1e-5));
    }

    private static IEnumerable<JsonElement> Column(Shell run, string name) =>
        run.Json.GetProperty("coefficients").EnumerateArray().Select(row => row.GetProperty(name));
}
