using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Composable.Tests.Distributed;

/// <summary>Real jobs under Open MPI, with all ranks on this machine.</summary>
public sealed class MpiTests : FileTests
{
    private const string Launcher = "ompi_info";

    private static readonly Table Sorted = Table.Random(600, 5, seed: 3, fill: 0.7) is var table ? table.WithRows(Enumerable.Range(0, 600).OrderBy(row => table.Y[row])) : null!;
    private static readonly Reference Truth = new(Sorted, Reference.Logistic);

    private string DataPath => Folder.Write("data", Sorted.ToLibsvm());

    [ProgramTheory(Launcher)]
    [InlineData(3, "auto")]
    [InlineData(2, "svrg-lbfgs-fast")]
    [InlineData(2, "block-prev")]
    public void Ranks_that_see_one_class_each_reach_the_optimum_and_one_of_them_reports(int ranks, string solver)
    {
        var run = Start(ranks, $"{DataPath} --solver {solver}").Finish().Succeeds();
        Assert.Equal(ranks, run.Number("ranks"));
        Near.Equal(Truth.Value(Truth.Minimizer()), Truth.Value(Point), 1e-6);
        Near.Equal(Truth.Value(Point), run.Number("objective"), 1e-12);
    }

    [ProgramTheory(Launcher)]
    [InlineData(1)]
    [InlineData(3)]
    public void Ranks_without_rows_agree_on_the_base_the_width_and_the_classes(int files)
    {
        string[] rows = ["cat 1:1\n", "dog 2:1 9:1 0:2 3:1\n", "ant 2:3\n"];
        double alone = Train(string.Concat(rows), "--loss softmax").Succeeds().Number("objective");
        string paths = files == 1 ? Folder.PathOf("data") : string.Join(' ', rows.Select((row, index) => Folder.Write($"part{index}", row)));
        Near.Equal(alone, Start(4, paths + " --loss softmax").Finish().Succeeds().Number("objective"), 1e-6);
        var model = ModelFile.Load(ModelPath);
        Assert.Equal((0, 10, "ant cat dog"), (model.Layout.FirstIndex, model.Features, string.Join(' ', model.Layout.Label!.Levels!)));
    }

    [ProgramFact(Launcher)]
    public void A_bad_line_on_one_rank_ends_the_job_with_its_number_in_the_whole_file()
    {
        string[] lines = Sorted.ToLibsvm().Split('\n');
        lines[300] = lines[590] = "1 2:oops";
        var run = Start(3, Folder.Write("bad", string.Join('\n', lines))).Finish();
        run.IsRefused("line 301: at index 2");
        Assert.Single(run.Errors.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal));
        Assert.Equal(["bad"], Folder.FileNames);
    }

    [ProgramFact(Launcher)]
    public void A_solver_that_cannot_be_spread_is_refused_by_name() => Start(2, DataPath + " --solver saga").Finish().IsRefused("--solver saga");

    [ProgramFact(Launcher)]
    public void A_time_limit_stops_all_ranks_together()
    {
        var run = Start(2, DataPath + " --solver sgd --tol 0 --max-passes 1e12 --max-seconds 0.3").Finish();
        Assert.Equal((3, "time-limit"), (run.Exit, run.Json.GetProperty("status").GetString()));
    }

    [ProgramFact(Launcher)]
    public void A_killed_rank_ends_the_job_without_a_model_and_other_ranks_resume_from_the_checkpoint()
    {
        string checkpoint = Folder.PathOf("checkpoint");
        var job = Start(2, $"{DataPath} --solver sgd --tol 0 --max-passes 1e12 --checkpoint {checkpoint} --checkpoint-seconds 0.05", $"echo $$ > {Folder.PathOf("pid")}$OMPI_COMM_WORLD_RANK;");
        job.WaitFor(checkpoint);
        using (var rank = Process.GetProcessById(int.Parse(File.ReadAllText(Folder.PathOf("pid1")), CultureInfo.InvariantCulture)))
            rank.Kill();

        Assert.NotEqual(0, job.Finish().Exit);
        Assert.False(File.Exists(ModelPath));
        Assert.InRange(Shell.Run("predict", DataPath, "--model", checkpoint, "--json").Number("logLoss"), 0, 0.68);
        Start(3, $"{DataPath} --start {checkpoint}").Finish().Succeeds();
        Near.Equal(Truth.Value(Truth.Minimizer()), Truth.Value(Point), 1e-6);
    }

    [ProgramFact(Launcher)]
    public void The_library_sample_sums_objectives_and_shares_rows()
    {
        string sample = Path.Combine(AppContext.BaseDirectory, "Ranks.dll");
        Assert.Matches(@"Converged.*\nThe mean of the ranks' numbers is 1\.000000\n$", Launch(3, "", [Programs.Cli[0], sample]).Finish().Succeeds().Output);
    }

    [ProgramFact(Launcher)]
    public void A_model_spread_over_ranks_is_the_model_of_all_rows_with_one_penalty()
    {
        // The tests' assembly cannot be started, so a stub loads it.
        var stub = Compiler.Create($$"""
            System.Reflection.Assembly.LoadFrom(args[0]).GetType("{{typeof(SpreadSumJob)}}")!.GetMethod("Run")!.Invoke(null, null);
            """);
        string program = Folder.PathOf("job.dll"), config = Path.Combine(AppContext.BaseDirectory, "Ranks.runtimeconfig.json");
        File.WriteAllBytes(program, new Compiler(stub.WithOptions(stub.Options.WithOutputKind(OutputKind.ConsoleApplication))).Emit());

        var run = Launch(3, "", [Programs.Cli[0], "exec", "--runtimeconfig", config, program, typeof(SpreadSumJob).Assembly.Location]);
        Assert.Equal(3, Regex.Count(run.Finish().Succeeds().Output, @"Rank \d agrees"));
    }

    [ProgramTheory(Launcher)]
    [InlineData("DOTNET_EnableAVX512=0")]
    [InlineData("DOTNET_PreferredVectorBitWidth=128")]
    [InlineData("DOTNET_EnableHWIntrinsic=0")]
    public void Ranks_with_different_vectors_agree_or_are_refused_at_the_start(string setting)
    {
        string data = Folder.Write("wide", Table.Random(300, 40, seed: 1).ToLibsvm());
        var run = Start(2, data, $"[ $OMPI_COMM_WORLD_RANK = 0 ] || export {setting};").Finish();

        // On a processor that lacks what the setting takes away, the ranks are alike.
        if (run.Exit != 0)
            run.IsRefused("round differently");
    }

    [Theory]
    [InlineData(4, 4, "a 0f", "a f0")]
    [InlineData(8, 4, "a ff", "a ff")]
    [InlineData(8, 8, "a ff", "b ff")]
    [InlineData(4, 2, "a 0f", "a f0", "a 0f", "a f0")]
    [InlineData(4, 4, "a f0000000000000000", "a 0000000000000000f")]
    [InlineData(8, 4, "a ", "a ")]
    [InlineData(1, 1, "a 1", "a 1")]
    public void A_rank_shares_its_cores_only_with_ranks_that_may_use_them(int cores, int threads, params string[] places) =>
        Assert.Equal(threads, Processor.FairThreads(cores, places[0], places));

    [Fact]
    public void A_rank_on_its_own_has_all_its_cores() => Assert.Equal(6, Processor.FairThreads(6, Processor.Place, [Processor.Place]));

    [Fact]
    public void Without_a_library_the_flag_says_what_to_install() =>
        Programs.Start([.. Programs.Cli, "train", DataPath, "--mpi"], ("COMPOSABLE_MPI_LIBRARY", Folder.PathOf("absent.so"))).Finish().IsRefused("openmpi-bin");

    private static Process Launch(int ranks, string prelude, string[] command) => Programs.Start(
        [Programs.Find("mpirun.openmpi") ?? "mpirun", .. Words($"-n {ranks} --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"), "sh", "-c", prelude + "exec \"$@\"", "sh", .. command],
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"));

    private Process Start(int ranks, string arguments, string prelude = "") => Launch(ranks, prelude, [.. Programs.Cli, "train", .. Words(arguments), "--model", ModelPath, "--json", "--mpi"]);
}
