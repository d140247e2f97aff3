namespace Composable.Tests.CommandLine;

/// <summary>The choice of a loss, and the commands that a refusal offers.</summary>
public sealed class AdviceTests : FileTests
{
    [Theory]
    [InlineData("no|yes", "logistic")]
    [InlineData("0.5|7", "logistic")]
    [InlineData("cat|dog|eel", "softmax")]
    [InlineData("1 star|2 stars|3 stars", "softmax")]
    [InlineData("1|2|2.5", "squared")]
    [InlineData(null, "squared")]
    public void The_loss_follows_the_labels(string? labels, string loss)
    {
        string[] values = labels?.Split('|') ?? [.. Enumerable.Range(0, 30).Select(value => $"{value}")];
        Assert.Equal(loss,
            Train(Rows("x,y", row => $"{row % 7},{values[row % values.Length]}")).Succeeds().Json.GetProperty("loss").GetString());
        Assert.Equal(loss, ModelFile.Load(ModelPath).Loss);
    }

    [Theory]
    [InlineData("1|2|3", "softmax", "squared")]
    [InlineData("3|4|4|5|5|5|5|6|6|7", "squared", "softmax")]
    [InlineData("0|0|0|0|0|1|1|2|3|4", "squared", "softmax")]
    public void A_few_whole_numbers_get_both_commands(string labels, string likelier, string other)
    {
        string[] values = labels.Split('|');
        var run = Train(Rows("x,y", row => $"{row % 7},{values[row % values.Length]}"));
        run.IsRefused("classes or amounts");
        Assert.Equal([likelier, other], run.Offers.Select(words => Shell.Run(words).Succeeds().Json.GetProperty("loss").GetString()));
    }

    [Fact]
    public void Labels_with_a_unit_are_classes_or_amounts_as_the_loss_says()
    {
        const string Text = "x,term\n-5,36 months\n5,60 months\n";
        Train(Text).Succeeds();
        Assert.Equal(["36 months", "60 months"], Predict(Text).Lines);
        Train(Text, "--loss squared --l2 0").Succeeds();
        Near.Equal(Vec.Build.DenseOfArray([2.4, 48]), Point, 1e-6);
    }

    [Fact]
    public void One_refusal_names_every_cause_and_each_command_works()
    {
        string text = Rows("a,Jo's size,c,y",
            row => $"{(row == 3 ? "" : "1.5")},{(row == 8 ? "big" : row % 4)},\"{row + 1},200\",{row % 3}");
        string path = Folder.Write("my $data's.csv", text);
        var run = Shell.Run("train", path, "--json");
        run.IsRefused("line 5: column 1 ('a') is empty", "'big' is not a number", "'1,200' is not a number", "3 whole numbers");
        Assert.Equal(
            ["train", path, "--json", "--thousands", ",", "--missing", "fill", "--numbers", "Jo's size", "--loss", "softmax"], run.Offers[0]);
        Assert.Equal([3, 3, 7, 7], run.Offers.Select(words => Shell.Run(words).Succeeds().Number("features")));
    }

    [Theory]
    [InlineData("a\tb\ty\n1,200\t3\t0\n950\t4\t1\n", "", "--thousands ,|--decimal ,")]
    [InlineData("a\tb\ty\n1.200\t3\t0\n950\t4\t1\n", "", "--thousands .|--decimal .")]
    [InlineData("x,y\n1,EU\n2,NA\n3,SA\n", "", "--missing fill|--text y")]
    [InlineData("x,y\n1,0\n,1\n3,1\n", "--missing=refuse", "--missing fill")]
    [InlineData("a,b,y\n2,2,p\n5up,more,q\n3,4,p\n5up,2,q\n4,more,p\n", "",
        "--text a --text b|--text a --ignore b|--ignore a --text b|--ignore a --ignore b")]
    [InlineData("x,y\n1,0.5\n2,1.5\n3,4\n", "--loss logistic", "--loss squared")]
    [InlineData("x,y\n1,a\n2,b\n3,c\n", "--loss squared", "--loss softmax")]
    [InlineData("a,b,y\n1,2,0\n3,1\n5,6,1\n", "", null)]
    [InlineData("a,b,y\n1,,0\n3,1\n5,6,1\n", "", null)]
    public void A_command_is_offered_for_each_reading_that_works(string text, string flags, string? added)
    {
        var run = Train(text, flags);
        run.IsRefused();
        Assert.Equal(added?.Split('|') ?? [], run.Offers.Select(words => string.Join(' ', words[5..])));
        Assert.All(run.Offers, words => Shell.Run(words).Succeeds());
    }

    [Fact]
    public void Names_in_the_last_column_get_another_label()
    {
        var run = Train(Rows("x,sold,name", row => $"{row % 7},{row % 2},N{row}"));
        run.IsRefused("look like names");
        Assert.Equal(["--label", "sold"], run.Offers[0][^2..]);
    }

    [Fact]
    public void Tabs_that_are_doubled_far_down_get_the_separator()
    {
        var run =
            Train(string.Concat(Enumerable.Range(0, 300).Select(row => $"{row % 7}\t{(row == 280 ? "\t" : "")}{row % 5}\t{row % 2}\n")));
        run.IsRefused("line 281");
        Assert.Equal(300, Shell.Run(run.Offers.Single()).Succeeds().Number("rows"));
    }

    [Fact]
    public void Standard_input_is_read_once_for_all_trials()
    {
        using var input = new MemoryStream("x,y\n1,1\n,2\n3,3\n4,1\n"u8.ToArray());
        var run = Shell.Run(["train", "-"], terminal => terminal with { OpenInput = () => input });
        Assert.Equal(["train", "-", "--missing", "fill", "--loss", "softmax"], run.Offers[0]);
    }

    [Fact]
    public void A_penalty_that_decides_a_weight_is_pointed_out()
    {
        const string Small = "rate,y\n0.01,1\n0.02,2\n0.03,3\n0.04,4\n0.05,5\n";
        Assert.Matches("default penalty dominates 'rate'.*--l2 0", Train(Small, "--loss squared").Succeeds().Errors);
        Near.Equal(0.1 / (0.001 + 0.5), Point[0], 1e-3);
        Assert.DoesNotContain("dominates", Train(Small, "--loss squared --l2 0").Errors);
        Assert.DoesNotContain("dominates", Train(Rows("x,town,y", row => $"{row % 7},{(row == 0 ? "A" : "B")},{row % 2}")).Errors);
    }

    private static string Rows(string header, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, 60).Select(row).Prepend(header));
}
