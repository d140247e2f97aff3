using System.Text;
using System.Text.RegularExpressions;

namespace Composable.Tests.CommandLine;

public sealed partial class RealFileTests : FileTests
{
    public static TheoryData<string> Files => [.. RealData.CsvFiles];

    [RealDataTheory]
    [MemberData(nameof(Files))]
    public void Following_the_messages_leads_to_a_model_and_predictions(string name)
    {
        string path = RealData.PathOf("csv/" + name);
        List<string> flags = [];
        for (Shell run; (run = Shell.Run(["train", path, "--model", ModelPath, .. flags])).Exit != 0;)
        {
            string error = run.Errors[run.Errors.IndexOf("error:", StringComparison.Ordinal)..];
            flags.AddRange(Words(((string[])["--missing fill", @"(?<=for example )--label \w+", "--loss softmax"]).Select(advice => Regex.Match(error, advice)).First(found => found.Success).Value));
            Assert.True(flags.Count <= 6, error);
        }

        Assert.InRange(Shell.Run("predict", path, "--model", ModelPath, "--json").Succeeds().Number("accuracy"), name == "winequality-red.csv" ? 0.55 : 0.8, 1);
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
