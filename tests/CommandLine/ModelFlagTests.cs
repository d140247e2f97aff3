namespace Composable.Tests.CommandLine;

public sealed class ModelFlagTests : FileTests
{
    private static readonly Table Data = Table.Random(120, 4, seed: 1);
    private static readonly string Text = Data.ToLibsvm();

    [Fact]
    public void Regression_losses_reach_their_optima()
    {
        var counts = Data with { Y = Data.X.RowSums().Map(sum => Math.Round(Math.Exp(sum / 2))) };
        foreach (var (name, loss) in ((string, ScalarLoss)[])[("squared", Reference.Squared), ("huber", Reference.Huber), ("poisson", Reference.Poisson)])
            AssertOptimal(new Reference(counts, loss), Train(counts.ToLibsvm(), "--loss " + name));

        AssertOptimal(new Reference(counts, Reference.Squared), Train(counts.ToLibsvm(), "--loss huber --delta 1e6"));
    }

    [Fact]
    public void Row_and_class_weights_multiply()
    {
        var weights = Vec.Build.Dense(120, row => row % 4 * (Data.Y[row] > 0 ? 3 : 1));
        string file = Folder.Write("weights", string.Concat(Enumerable.Range(0, 120).Select(row => $"{row % 4}\n")));
        AssertOptimal(new Reference(Data, Reference.Logistic, 1 / weights.Sum(), weights: weights / weights.Sum()), Train(Text, $"--weight-file {file} --class-weight 1=3,-1=1"));
        Train(Text, $"--weight-file {Folder.Write("negative", "1\n\n-2\n")}").IsRefused("line 3", "negative");
        Train(Text, $"--weight-file {Folder.Write("few", "1\n")}").IsRefused("120 rows but 1 weights");
    }

    [Fact]
    public void L1_and_bounds_reach_the_model()
    {
        Train(Text, "--l1 0.02 --lower -0.25 --upper 0.03").Succeeds();
        Assert.Equal((-0.25, 0.03), (Point[..^1].Min(), Point[..^1].Max()));
        Train(Text, "--l1 1").Succeeds();
        Assert.Equal(new double[4], Point[..^1]);
    }

    [Fact]
    public void A_warm_start_from_the_optimum_takes_no_step_and_another_shape_is_refused()
    {
        Train(Text, "--tol 1e-12").Succeeds();
        Assert.Equal(0, Train(Text, $"--start {ModelPath}").Succeeds().Number("iterations"));
        Train("1 1:1\n-1 2:1\n", $"--start {ModelPath}").IsRefused("has 1 × 4 weights, and the problem 1 × 2");
    }

    [Fact]
    public void A_path_reports_each_fit_and_cross_validation_keeps_the_best()
    {
        var path = Train(Text, "--path l1 --penalties 0.001,1,0.03").Succeeds().Json.GetProperty("path").EnumerateArray().ToList();
        Assert.Equal([1, 0.03, 0.001], path.Select(fit => fit.GetProperty("l1").GetDouble()));
        Assert.Equal(0, path[0].GetProperty("nonZeros").GetInt32());
        var chosen = Train(Text, "--cv 4").Succeeds();
        Assert.Equal(chosen.Json.GetProperty("path").EnumerateArray().MinBy(fit => fit.GetProperty("heldOutLoss").GetDouble()).GetProperty("l2").GetDouble(), chosen.Number("l2"));
        AssertOptimal(new Reference(Data, Reference.Logistic, chosen.Number("l2")), chosen);
    }

    [Theory]
    [InlineData("--lower 1 --upper 0", "crossed")]
    [InlineData("--cv 100", "Use fewer folds")]
    [InlineData("--cv 3 --l2 1", "--cv and --l2 do not go together")]
    [InlineData("--penalties 1", "needs --path or --cv")]
    [InlineData("--delta 2", "--loss huber")]
    [InlineData("--loss poisson", "negative")]
    [InlineData("--class-weight 2=1", "no row has that label")]
    [InlineData("--class-weight 1=-1", "at least 0")]
    [InlineData("--class-weight 1=0,-1=0", "All weights are 0")]
    [InlineData("--l1 0.1 --solver olbfgs", "cannot honour an L1 penalty")]
    [InlineData("--label y", "--label is for tables")]
    public void What_cannot_be_done_is_refused_with_the_cause(string flags, string cause) => Train(Text, flags).IsRefused(cause);

    private void AssertOptimal(Reference truth, Shell run)
    {
        run.Succeeds();
        Near.Equal(truth.Value(truth.Minimizer()), truth.Value(Point), 1e-6);
    }
}
