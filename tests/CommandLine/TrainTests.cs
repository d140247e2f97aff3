using System.Text.Json;

namespace Composable.Tests.CommandLine;

public sealed class TrainTests : IDisposable
{
    private static readonly Table Data = Table.Random(200, 5, seed: 1);

    private readonly TempFolder _folder = new();

    private string DataPath => _folder.Write("data", Data.ToLibsvm());

    private string ModelPath => _folder.PathOf("model.json");

    [Fact]
    public void The_model_file_holds_the_optimum_that_is_reported()
    {
        var report = Shell.Run("train", DataPath, "--l2", "0.01", "--model", ModelPath, "--json").Succeeds().Json;
        var model = JsonElement.Parse(File.ReadAllText(ModelPath));
        var truth = new Reference(Data, Reference.Logistic, l2: 0.01);
        double value = truth.Value([.. Numbers(model.GetProperty("weights")[0]), .. Numbers(model.GetProperty("intercepts"))]);
        Near.Equal(truth.Value(truth.Minimizer()), value, 1e-6);
        Near.Equal(value, report.GetProperty("objective").GetDouble(), 1e-12);
        Assert.Equal("converged", report.GetProperty("status").GetString());
        Assert.All(["passes", "readSeconds", "solveSeconds"], name => Assert.True(report.GetProperty(name).GetDouble() > 0));
        Assert.Equal((1, "logistic"), (model.GetProperty("formatVersion").GetInt32(), model.GetProperty("loss").GetString()));
        Assert.Equal([-1, 1], Numbers(model.GetProperty("classes")));
    }

    [Fact]
    public void Stopping_short_exits_3_with_the_reason_and_still_writes_the_model()
    {
        var run = Shell.Run("train", DataPath, "--max-passes", "2", "--model", ModelPath);
        Assert.Equal(3, run.Exit);
        Assert.Contains("limit on passes", run.Errors);
        Assert.True(File.Exists(ModelPath));
    }

    [Theory]
    [InlineData("--tol -1", "--tol must be a number from 0 up")]
    [InlineData("--l2 NaN", "--l2 must be")]
    [InlineData("--threads 1.5", "--threads must be a whole number")]
    [InlineData("--solver lbgfs", "lbfgs")]
    [InlineData("--solver lbfgs --step 0.1", "--step does not apply to lbfgs")]
    [InlineData("--bogus", "--bogus")]
    [InlineData("--tol", "--tol")]
    [InlineData("--model no/such/folder/model.json", "There is no folder")]
    public void A_bad_flag_is_refused_by_name(string flags, string message) => Shell.Run(["train", DataPath, .. flags.Split(' ')]).IsRefused(message);

    [Theory]
    [InlineData("1 1:1\n-1 1:x\n", "line 2")]
    [InlineData("1 1:1\n1 1:2\n", "two classes")]
    [InlineData(null, "There is no file")]
    public void Bad_data_is_refused_and_an_earlier_model_survives(string? text, string message)
    {
        _folder.Write("model.json", "earlier");
        Shell.Run("train", text is null ? _folder.PathOf("bad") : _folder.Write("bad", text), "--model", ModelPath).IsRefused(_folder.PathOf("bad"), message);
        Assert.Equal("earlier", File.ReadAllText(ModelPath));
    }

    [Fact]
    public void The_model_may_not_replace_the_data() => Shell.Run("train", DataPath, "--model", DataPath).IsRefused("would replace an input");

    [Fact]
    public void A_write_that_fails_halfway_leaves_the_earlier_file_and_no_other()
    {
        _folder.Write("model.json", "earlier");
        Assert.Throws<IOException>(() => OutputFile.Write(ModelPath, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("earlier", File.ReadAllText(ModelPath));
        Assert.Equal(["model.json"], _folder.FileNames);
    }

    public void Dispose() => _folder.Dispose();

    internal static double[] Numbers(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetDouble())];
}
