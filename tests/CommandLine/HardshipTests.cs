using System.Globalization;

namespace Composable.Tests.CommandLine;

/// <summary>Pipes that stay silent, and too little memory.</summary>
public sealed class HardshipTests : FileTests
{
    private const string Rows = "1 1:1\n-1 2:1\n";

    [ProgramFact("env")]
    public async Task One_Ctrl_C_ends_a_wait_for_standard_input()
    {
        var process = Programs.Start(["env", "--default-signal=INT", .. Programs.Cli, "train", "-", "--model", ModelPath]);

        // This is more than a pipe holds, so the write returns only once the program is reading.
        await process.StandardInput.WriteAsync(string.Concat(Enumerable.Repeat(Rows, 20_000)));
        Programs.Run("sh", "-c", "kill -INT " + process.Id.ToString(CultureInfo.InvariantCulture)).Succeeds();
        bool hasEnded = process.WaitForExit(TimeSpan.FromSeconds(30));
        Assert.Equal((true, 130), (hasEnded, process.Finish().Exit));
        Assert.Empty(Folder.FileNames);
    }

    [ProgramFact("env")]
    public void One_Ctrl_C_ends_predictions_that_nobody_reads()
    {
        Train(Rows).Succeeds();
        string data = Folder.Write("many", string.Concat(Enumerable.Repeat(Rows, 100_000)));
        var process = Programs.Start(["env", "--default-signal=INT", .. Programs.Cli, "predict", data, "--model", ModelPath]);
        Assert.NotNull(process.StandardOutput.ReadLine());
        Programs.Run("sh", "-c", "kill -INT " + process.Id.ToString(CultureInfo.InvariantCulture)).Succeeds();
        bool hasEnded = process.WaitForExit(TimeSpan.FromSeconds(30));
        Assert.Equal((true, 130), (hasEnded, process.Finish().Exit));
    }

    [ProgramTheory("env")]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_while_predictions_are_written_leaves_no_file(string signal, int exit)
    {
        // Each row has a probability for each class, so a small input takes seconds to write.
        Train(string.Concat(Enumerable.Range(0, 100).Select(label => $"c{label} 1:{label % 2}\n")), "--loss softmax").Succeeds();
        string data = Folder.Write("many", string.Concat(Enumerable.Repeat("1:1\n", 200_000)));
        string[] before = [.. Folder.FileNames];
        string[] predict = ["predict", data, "--model", ModelPath, "--probabilities", "--output", Folder.PathOf("out")];
        var process = Programs.Start(["env", "--default-signal=INT", .. Programs.Cli, .. predict]);
        var folder = new FileInfo(data).Directory!;
        Assert.True(SpinWait.SpinUntil(() => folder.GetFiles(".*.tmp").Any(draft => draft.Exists && draft.Length > 0), TimeSpan.FromMinutes(1)));
        Programs.Run("sh", "-c", $"kill -{signal} " + process.Id.ToString(CultureInfo.InvariantCulture)).Succeeds();
        Assert.Equal(exit, process.Finish().Exit);
        Assert.Equal(before, Folder.FileNames);
    }

    [ProgramTheory("mkfifo")]
    [InlineData("train pipe")]
    [InlineData("train pipe --stream")]
    [InlineData("train data --weight-file pipe")]
    [InlineData("train data --start pipe")]
    [InlineData("predict data --model pipe")]
    [InlineData("export pipe --output -")]
    [InlineData("invert pipe --output -")]
    public async Task An_interruption_ends_a_wait_for_any_input(string line)
    {
        string pipe = Folder.PathOf("pipe");
        Folder.Write("data", Rows);
        Programs.Run("mkfifo", pipe).Succeeds();
        string[] arguments = [.. Words(line).Select(word => word is "pipe" or "data" ? Folder.PathOf(word) : word)];
        using var interruption = new CancellationTokenSource();
        var run = Task.Run(() => Shell.Run(arguments, terminal => terminal with { Interruption = interruption.Token }));

        // Opening returns once the command has opened the other end.
        using var silent =
            await Task.Run(() => new FileStream(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)).WaitAsync(TimeSpan.FromSeconds(60));
        await interruption.CancelAsync();
        Assert.Equal(130, (await run.WaitAsync(TimeSpan.FromSeconds(60))).Exit);
    }

    [ProgramTheory("prlimit")]
    [InlineData(1_500_000)]
    [InlineData(2_100_000)]
    public void A_limit_on_address_space_gives_a_result_or_an_error_about_memory(long kibibytes)
    {
        string data = Folder.Write("data", "1 8000000:1\n-1 1:1\n");
        var run = Programs.Run(["prlimit", $"--as={kibibytes << 10}", .. Programs.Cli, "train", data]);
        if (run.Exit != 0)
            run.IsRefused("does not fit in memory");
    }

    [ProgramFact("prlimit")]
    public void A_run_makes_do_with_the_threads_that_can_start()
    {
        // Each thread reserves a stack of this size, and the heap takes half of the space, so only a few have room.
        const long Stack = 1L << 30, AddressSpace = 24 * Stack;
        string data = Folder.Write("data", string.Concat(Enumerable.Repeat(Rows, 500_000)));
        var run =
            Programs.Run(["prlimit", $"--as={AddressSpace}", $"--stack={Stack}", .. Programs.Cli, "train", data, "--threads", "32", "--json"]);
        Assert.Equal(Shell.Run("train", data, "--json").Number("objective"), run.Succeeds().Number("objective"));
    }
}
