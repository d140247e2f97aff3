namespace Composable.Tests.CommandLine;

/// <summary>No output costs the user an input, and streams are written to as streams.</summary>
public sealed class OutputTests : FileTests
{
    private const string Matrix = "%%MatrixMarket matrix array real general\n1 1\n2\n";
    private const string Predictions = "1\n-1\n";

    public OutputTests()
    {
        Train("1 1:1\n-1 2:1\n").Succeeds();
        Folder.Write("weights", "1\n2\n");
        Folder.Write("a", Matrix);
        Folder.Write("b", Matrix);
    }

    [ProgramTheory("ln")]
    [InlineData("train data --model", "data")]
    [InlineData("train data --checkpoint", "data")]
    [InlineData("train data --weight-file weights --model", "weights")]
    [InlineData("train data --weight-file weights --checkpoint", "weights")]
    [InlineData("predict data --model model.json --output", "data")]
    [InlineData("predict data --model model.json --output", "model.json")]
    [InlineData("compare data --report", "data")]
    [InlineData("compare data --weight-file weights --report", "weights")]
    [InlineData("export model.json --output", "model.json")]
    [InlineData("solve a b --output", "a")]
    [InlineData("solve a b --output", "b")]
    [InlineData("invert a --output", "a")]
    public void An_input_under_another_name_is_not_replaced(string line, string input)
    {
        string content = File.ReadAllText(Folder.PathOf(input));
        Directory.CreateSymbolicLink(Folder.PathOf("folder"), ".");
        File.CreateSymbolicLink(Folder.PathOf("soft"), input);
        Programs.Run("ln", Folder.PathOf(input), Folder.PathOf("hard")).Succeeds();

        // The name in capitals exists only where the file system ignores case.
        string[] aliases = [input, "folder/" + input, "soft", "hard", input.ToUpperInvariant()];
        foreach (string alias in aliases.Select(Folder.PathOf).Where(File.Exists))
            Shell.Run([.. Arguments(line), alias]).IsRefused("would replace an input", Folder.PathOf(input));

        Assert.Equal(content, File.ReadAllText(Folder.PathOf(input)));
    }

    [ProgramFact("ln")]
    public void A_link_that_leads_upwards_is_followed_as_the_system_follows_it()
    {
        Directory.CreateDirectory(Folder.PathOf("outer/inner"));
        Directory.CreateSymbolicLink(Folder.PathOf("short"), "outer/inner");
        File.CreateSymbolicLink(Folder.PathOf("outer/inner/out"), "../data");
        Shell.Run([.. Arguments("predict data --model model.json --output"), Folder.PathOf("short/out")]).Succeeds();
        Assert.Equal(Predictions, File.ReadAllText(Folder.PathOf("outer/data")));
        Assert.StartsWith("1 1:1", File.ReadAllText(Folder.PathOf("data")), StringComparison.Ordinal);
    }

    [ProgramTheory("ln")]
    [InlineData("data/")]
    [InlineData("data/.")]
    [InlineData("absent/../data")]
    public void A_name_that_the_system_would_not_open_does_not_reach_an_input(string name)
    {
        File.CreateSymbolicLink(Folder.PathOf("soft"), name);
        foreach (string output in (string[])[name, "soft"])
            Shell.Run([.. Arguments("train data --model"), Folder.PathOf(output)]).IsRefused();

        Assert.StartsWith("1 1:1", File.ReadAllText(Folder.PathOf("data")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_may_go_on_from_a_model_in_place() =>
        Shell.Run(Arguments("train data --start model.json --model model.json")).Succeeds();

    [Theory]
    [InlineData("train data --model")]
    [InlineData("predict data --model model.json --output")]
    [InlineData("export model.json --output")]
    [InlineData("solve a b --output")]
    [InlineData("invert a --output")]
    public void A_dash_puts_the_output_alone_on_standard_output(string line)
    {
        Shell.Run([.. Arguments(line), Folder.PathOf("out")]).Succeeds();
        Assert.Equal(File.ReadAllText(Folder.PathOf("out")), Shell.Run([.. Arguments(line), "-"]).Succeeds().Output.ReplaceLineEndings("\n"));
    }

    [ProgramTheory("mkfifo")]
    [InlineData("mkfifo pipe; cat pipe >>log & predict --output pipe; wait; test -p pipe")]
    [InlineData("predict --output /dev/stdout >>log")]
    [InlineData("predict --output /dev/fd/3 3>>log")]
    [InlineData("predict --output /dev/fd/3 3>&1 >/dev/null | cat >>log")]
    public void A_stream_is_added_to(string script)
    {
        Script($"echo before >log; {script}; echo after >>log").Succeeds();
        Assert.Equal($"before\n{Predictions}after\n", File.ReadAllText(Folder.PathOf("log")));
    }

    [ProgramTheory("sh")]
    [InlineData("/dev/stdout", 1)]
    [InlineData("/dev/fd/3", 3)]
    public void A_descriptor_goes_on_from_where_the_output_ends(string name, int number)
    {
        Script($"{{ echo before >&{number}; predict --output {name}; echo after >&{number}; }} {number}>log").Succeeds();
        Assert.Equal($"before\n{Predictions}after\n", File.ReadAllText(Folder.PathOf("log")));
    }

    [ProgramTheory("sh")]
    [InlineData("composable train - --model data <data", "would replace an input, standard input")]
    [InlineData("predict --output - >>data", "would replace an input, data")]
    [InlineData("predict --output /dev/fd/4 4>&-", "Descriptor 4 is not open")]
    public void A_redirection_that_would_do_harm_is_refused(string script, string message) => Script(script).IsRefused(message);

    private string[] Arguments(string line) =>
        [.. Words(line).Select(word => File.Exists(Folder.PathOf(word)) ? Folder.PathOf(word) : word)];

    private Shell Script(string script) => Programs.Run("sh", "-ec", $$"""
        cd '{{Folder.PathOf("")}}'
        composable() { '{{Programs.Cli[0]}}' '{{Programs.Cli[1]}}' "$@"; }
        predict() { composable predict data --model model.json "$@"; }
        {{script}}
        """);
}
