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

    [RealDataTheory]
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
        string Separated(string other) => Regex.Replace(text, $"\"[^\"]*\"|{separator}", found => found.Length == 1 ? other : found.Value);
        byte[][] twins =
        [
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Separated("\t").ReplaceLineEndings("\r\n"))],
            Encoding.Latin1.GetBytes((separator == ' ' ? text : DecimalPoint().Replace(Separated(";"), ",")).ReplaceLineEndings("\r")),
            Composable.Tests.Files.LibsvmTests.Gzip("\uFEFF" + Separated(separator == ' ' ? "  " : "|")),
        ];
        foreach (byte[] twin in twins)
        {
            Shell.Run(["train", "-", "--model", ModelPath, .. Words(flags)], terminal => terminal with { OpenInput = () => new MemoryStream(twin) }).Succeeds();
            Assert.Equal(expected, Point);
        }
    }

    [GeneratedRegex(@"(?<=\d)\.(?=\d)")]
    private static partial Regex DecimalPoint();
}
