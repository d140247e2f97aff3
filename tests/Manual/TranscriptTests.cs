using System.Text.RegularExpressions;

namespace Composable.Tests.Manual;

/// <summary>Runs the commands that the manual shows, on its own tables. An ellipsis there stands for any text.</summary>
public sealed class TranscriptTests : FileTests
{
    [Theory]
    [InlineData("docs/reference/cli.md")]
    [InlineData("docs/reference/files.md")]
    public void Each_command_prints_what_the_page_shows(string page)
    {
        string text = File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");
        foreach (Match table in Regex.Matches(text, @"(?s)`(\w+\.csv)`[^`]*```csv\n(.*?)```"))
            Folder.Write(table.Groups[1].Value, table.Groups[2].Value);

        var transcripts = Regex.Matches(text, @"(?s)```console\n\$ composable ([^\n]*)\n(.*?)\n```");
        Assert.NotEmpty(transcripts);
        foreach (Match transcript in transcripts)
        {
            using var screen = new StringWriter { NewLine = "\n" };
            string[] words = [.. Words(transcript.Groups[1].Value).Select(word => IsFile(word) ? Folder.PathOf(word) : word)];
            Shell.Run(words, terminal => terminal with { Results = screen, Notices = screen });

            // Where the folder's name needs quotes, an offered command has them.
            string printed = Regex.Replace(screen.ToString(), $@"'?{Regex.Escape(Folder.PathOf("x")[..^1])}([\w.]+)'?", "$1");
            string pattern = string.Join(".*", transcript.Groups[2].Value.Split('…').Select(Regex.Escape));
            Assert.True(Regex.IsMatch(printed, $"(?s)^{pattern}$"), printed);
        }
    }

    private static bool IsFile(string word) => Path.GetExtension(word) is ".csv" or ".json";
}
