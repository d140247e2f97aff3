using System.Text;
using System.Text.RegularExpressions;

namespace Composable.Tests.CommandLine;

public sealed partial class RealFileTests : FileTests
{
    [RealDataTheory]
    [InlineData("spambase.csv", "", 0.8)]
    [InlineData("titanic.csv", "--label Survived", 0.8)]
    [InlineData("wdbc.csv", "--label Diagnosis", 0.8)]
    [InlineData("winequality-red.csv", "--loss logistic", 0.55)]
    public void Following_the_messages_leads_to_a_model_and_predictions(string name, string flags, double accuracy)
    {
        string path = RealData.PathOf("csv/" + name);
        var run = Shell.Run(["train", path, "--model", ModelPath, .. Words(flags)]);
        (run.Exit == 0 ? run : Shell.Run(run.Offers.First(words => !words.Contains("squared")))).Succeeds();
        Assert.InRange(Shell.Run("predict", path, "--model", ModelPath, "--json").Succeeds().Number("accuracy"), accuracy, 1);
    }

    [RealDataFact]
    public void Published_tables_reach_their_optima_after_at_most_one_refusal()
    {
        string[][] cases = [.. File.ReadLines(RealData.PathOf("tables/cases.tsv")).Skip(1).Select(line => line.Split('\t'))];
        Assert.NotEmpty(cases);
        Assert.All(cases, cells =>
        {
            var run = Shell.Run(["train", RealData.PathOf("tables/" + cells[0]), "--json", .. Words(cells[1])]);
            run = (run.Exit == 0 ? run : Shell.Run(run.Offers[0])).Succeeds();
            Assert.Equal(cells[2..5], ((string[])["loss", "rows", "features"]).Select(name => run.Json.GetProperty(name).ToString()));
            Near.Equal(NumberText.Parse(cells[5])!.Value, run.Number("objective"), 2e-6);
        });
    }

    [RealDataFact]
    public void A_model_of_a_table_with_gaps_predicts_every_row_of_its_test_file()
    {
        string training = RealData.PathOf("tables/ames-train.csv"), test = RealData.PathOf("tables/ames-test.csv");
        Shell.Run("train", training, "--ignore", "Id", "--missing", "fill", "--model", ModelPath).Succeeds();
        string[][] lines = [.. Shell.Run("predict", test, "--model", ModelPath, "--keep", "Id").Succeeds()
            .Lines.Select(line => line.Split(','))];
        Assert.Equal(File.ReadLines(test).Skip(1).Select(line => line.Split(',')[0]), lines.Select(cells => cells[0]));
        Assert.All(lines, cells => Assert.InRange(NumberText.Parse(cells[1])!.Value, -1e5, 1e6));
    }

    [RealDataTheory]
    [InlineData("tables/Advertising.csv", ',', "")]
    [InlineData("tables/penguins.csv", ',', "--label species --missing fill")]
    [InlineData("tables/loansData.csv", ',', "--label 3 --ignore 1")]
    [InlineData("csv/spambase.csv", ',', "")]
    [InlineData("csv/titanic.csv", ',', "--label Survived --missing fill --ignore Name,Ticket")]
    [InlineData("csv/wdbc.csv", ',', "--label Diagnosis")]
    [InlineData("csv/winequality-red.csv", ';', "--loss squared")]
    [InlineData("libsvm/heart_scale", ' ', "")]
    public void A_file_saved_another_way_gives_the_same_weights(string name, char separator, string flags)
    {
        string text = File.ReadAllText(RealData.PathOf(name)).ReplaceLineEndings("\n");
        Train(text, flags).Succeeds();
        double[] expected = Point;
        string predictions = Predict(text).Succeeds().Output;
        string Separated(string other) => Regex.Replace(text, $"\"[^\"]*\"|{separator}", found => found.Length == 1 ? other : found.Value);
        byte[][] twins =
        [
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Separated("\t").ReplaceLineEndings("\r\n"))],
            Encoding.Latin1.GetBytes((separator == ' ' ? text : DecimalPoint().Replace(Separated(";"), ",")).ReplaceLineEndings("\r")),
            Composable.Tests.Files.LibsvmTests.Gzip("\uFEFF" + Separated(separator == ' ' ? "  " : "|")),
        ];
        foreach (byte[] twin in twins)
        {
            Shell.Run(["train", "-", "--model", ModelPath, .. Words(flags)],
                terminal => terminal with { OpenInput = () => new MemoryStream(twin) }).Succeeds();
            Assert.Equal(expected, Point);
            Assert.Equal(predictions, Shell.Run("predict", Folder.Write("twin", twin), "--model", ModelPath).Succeeds().Output);
        }
    }

    [GeneratedRegex(@"(?<=\d)\.(?=\d)")]
    private static partial Regex DecimalPoint();
}
