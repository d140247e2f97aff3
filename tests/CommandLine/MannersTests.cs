using System.CommandLine;
using System.Globalization;
using Composable.Cli;

namespace Composable.Tests.CommandLine;

public sealed class MannersTests : FileTests
{
    private static readonly Table Data = Table.Random(200, 5, seed: 1);

    [Theory]
    [InlineData("trian", "Did you mean 'train'?")]
    [InlineData("train data --modle m", "Did you mean '--model'?")]
    [InlineData("train data --loss logstic", "Did you mean 'logistic'?")]
    [InlineData("compare data --report r --solvers auto,sagga", "Did you mean 'saga'?")]
    public void A_mistyped_name_gets_a_suggestion(string line, string suggestion) => Shell.Run(Words(line)).IsRefused(suggestion);

    [Fact]
    public void Each_command_has_examples_that_parse()
    {
        var root = App.Commands(new Terminal(TextWriter.Null, TextWriter.Null, default));
        foreach (var command in root.Subcommands)
        {
            string[] examples = [.. Shell.Run(command.Name, "--help").Succeeds().Lines.SkipWhile(line => line != "Examples:").Skip(1)];
            Assert.NotEmpty(examples);
            Assert.All(examples, example => Assert.Empty(root.Parse(Words(example)[1..]).Errors));
        }
    }

    [Fact]
    public void Progress_and_colour_appear_only_on_a_terminal_that_wants_them()
    {
        using StringWriter screen = new(), pipe = new();
        foreach (var terminal in (Terminal[])[new(screen, screen, default) { IsLive = true }, new(pipe, pipe, default)])
        {
            using var progress = new ProgressLine(terminal, TimeSpan.Zero);
            LinearProblem.Logistic(Data.ToDataset()).Fit(new() { Observer = progress.Observer });
        }

        Assert.Matches(@"^\r.* passes  objective 0\.69[^\n]*\r +\r$", screen.ToString());
        Assert.Empty(pipe.ToString());
        Assert.StartsWith("\e[1;31merror:", Shell.Run(["nothing"], terminal => terminal with { HasColour = true }).Errors, StringComparison.Ordinal);
    }

    [ProgramTheory("script")]
    [InlineData("", true)]
    [InlineData("1", false)]
    public void No_color_is_honoured_on_a_real_terminal(string setting, bool isColoured) => Assert.Equal(
        isColoured,
        Programs.Start(["script", "-qc", $"'{Programs.Cli[0]}' '{Programs.Cli[1]}' nothing", "/dev/null"], ("NO_COLOR", setting), ("TERM", "xterm")).Finish().Output.Contains('\e', StringComparison.Ordinal));

    [ProgramFact("env")]
    public void Ctrl_C_writes_the_best_model_so_far_and_exits_130()
    {
        // A shell leaves the interrupt ignored in what it runs in the background, as it may run these tests.
        string checkpoint = Folder.PathOf("checkpoint");
        var process = Programs.Start(["env", "--default-signal=INT", .. Programs.Cli, "train", Folder.Write("data", Data.ToLibsvm()), "--model", ModelPath, "--json",
            .. Words($"--solver sgd --tol 0 --max-passes 1e12 --checkpoint {checkpoint} --checkpoint-seconds 0")]);
        process.WaitFor(checkpoint);
        Programs.Run("sh", "-c", "kill -INT " + process.Id.ToString(CultureInfo.InvariantCulture)).Succeeds();
        var run = process.Finish();
        Assert.Equal((130, "cancelled"), (run.Exit, run.Json.GetProperty("status").GetString()));
        Near.Equal(new Reference(Data, Reference.Logistic).Value(Point), run.Number("objective"), 1e-12);
    }

    [Fact]
    public void An_interruption_while_reading_writes_nothing()
    {
        Assert.Equal(130, Shell.Run(["train", Folder.Write("data", Data.ToLibsvm()), "--model", ModelPath], terminal => terminal with { Interruption = new(true) }).Exit);
        Assert.Equal(["data"], Folder.FileNames);
    }

    /// <summary>Scripts rely on these, so a line may be added to the list but never removed.</summary>
    [Fact]
    public void The_commands_and_flags_are_those_on_record()
    {
        static IEnumerable<string> Flags(Command command) => command.Options.Select(option => $"{command.Name} {option.Name}").Prepend(command.Name);
        Assert.Equal(File.ReadLines(Repository.PathOf("tests/Fixtures/flags.txt")).Order(), App.Commands(new Terminal(TextWriter.Null, TextWriter.Null, default)).Subcommands.SelectMany(Flags).Order());
    }
}
