using System.Globalization;

namespace Composable.Tests.CommandLine;

/// <summary>The command in a process of its own, with real pipes. These run on every platform.</summary>
public sealed class ProcessTests : FileTests
{
    private static readonly Table Data = Table.Random(3000, 9, seed: 1, fill: 0.7);

    [Fact]
    public void A_table_is_fitted_to_newtons_optimum_and_predicted_by_its_formula()
    {
        string[] classes = ["größer", "小"];
        var rows = Data.X.EnumerateRows().Select((row, i) => string.Join(',', row.Select(Text).Append(classes[Data.Y[i] > 0 ? 1 : 0])));
        string header = string.Join(',', Enumerable.Range(0, Data.X.ColumnCount).Select(j => $"x{j}").Append("Maß"));
        string table = Folder.Write("my données.csv", string.Join("\r\n", rows.Prepend(header)));
        Folder.Write("model.json", "An earlier model");

        var trained = Run("", "train", table, "--label", "Maß", "--model", ModelPath, "--threads", "2", "--json").Succeeds();
        var truth = new Reference(Data, Reference.Logistic);
        Near.Equal(truth.Value(truth.Minimizer()), truth.Value(Point), 1e-6);
        Near.Equal(truth.Value(Point), trained.Number("objective"), 1e-12);

        var outputs = (Data.X * Point.AsSpan(..^1).ToVec()) + Point[^1];
        var predicted = Run("", "predict", table, "--model", ModelPath).Succeeds();
        Assert.Equal(string.Concat(outputs.Select(output => classes[output > 0 ? 1 : 0] + "\n")), predicted.Output);
    }

    [Fact]
    public void Data_comes_through_one_pipe_and_the_model_leaves_through_another()
    {
        Folder.Write("model.json", Run(Data.ToLibsvm(), "train", "-", "--stream", "--loss", "squared", "--model", "-").Succeeds().Output);
        var truth = new Reference(Data, Reference.Squared);
        Near.Equal(truth.Value(truth.Minimizer()), truth.Value(Point), 1e-6);
    }

    [Fact]
    public void Bad_input_exits_2_with_its_place() => Run("1 1:1\n-1 2:x\n", "train", "-").IsRefused("standard input", "line 2");

    [Fact]
    public void An_offered_command_runs_as_typed_in_the_platforms_shell()
    {
        const string Label = "it's \"sold\" (y)\\";
        string table = Folder.Write("sales & gaps.csv", "size,\"it's \"\"sold\"\" (y)\\\"\n1,0\n,1\n3,1\n2,0\n");
        var refusal = Shell.Run("train", table, "--label", Label, "--model", ModelPath);
        string offer = refusal.Errors.Split('\n').First(line => line.StartsWith("Try: composable ", StringComparison.Ordinal));
        string program = string.Join(' ', Programs.Cli.Select(word => $"\"{word}\""));
        string script = Folder.Write("offer.cmd", offer.Replace("Try: composable", program, StringComparison.Ordinal));
        Programs.Run(OperatingSystem.IsWindows() ? ["cmd", "/c", script] : ["sh", script]).Succeeds();
        Assert.Equal(Label, ModelFile.Load(ModelPath).Layout.Label?.Name);
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static Shell Run(string input, params string[] arguments)
    {
        var process = Programs.Start([.. Programs.Cli, .. arguments]);
        process.StandardInput.Write(input);
        return process.Finish();
    }
}
