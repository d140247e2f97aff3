using System.Text.Json;

namespace Composable.Tests.Interop;

/// <summary>Holds exported graphs, as ONNX Runtime runs them, against what <c>predict</c> prints.</summary>
public sealed class OnnxTests : FileTests
{
    /// <summary>Two steps of a float. Where the inputs are exact, only the result is rounded.</summary>
    private const double FloatPrecision = 2.4e-7;

    private const double DoublePrecision = 1e-11;

    private static readonly string[] Losses = ["logistic", "squared-hinge", "softmax", "squared", "huber", "poisson"];

    public static IEnumerable<object[]> Cases =>
        from loss in Losses from isDouble in (bool[])[false, true] select new object[] { loss, isDouble };

    private string GraphPath => Folder.PathOf("model.onnx");

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_libsvm_model_predicts_the_same(string loss, bool isDouble)
    {
        var table = Table.Random(150, 12, seed: 3, fill: 0.4);
        var scores = table.X.Column(0) - table.X.Column(5) + (0.3 * table.Y);
        double Label(double score) => Listings.Label(loss, score) switch
        {
            "kept" or "never" => -3,
            "sold" or "slow" => 2,
            "fast" => 10,
            var number => OnnxRun.Number(number),
        };
        Train((table with { Y = Vec.Build.DenseOfEnumerable(scores.Select(Label)) }).ToLibsvm(), $"--loss {loss}").Succeeds();

        var fresh = Table.Random(60, 12, seed: 4, fill: 0.4);
        fresh = isDouble ? fresh : fresh with { X = fresh.X.Map(value => (double)(float)value) };
        var run = OnnxRun.OnMatrix(Export(isDouble), fresh.X);
        Assert.Equal(["features"], run.Inputs);
        AssertPredicts(run, (fresh with { Y = Vec.Build.Dense(60, 2) }).ToLibsvm(), isDouble);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_table_with_texts_and_gaps_predicts_the_same(string loss, bool isDouble)
    {
        Train(Listings.Csv(loss, 200, seed: 1, Listings.Towns), $"--loss {loss} --missing fill").Succeeds();
        string fresh = Listings.Csv(loss, 80, seed: 2, [.. Listings.Towns, "Elsewhere", "yes"]) + "NORTH,NA,,yEs,?\n,,,maybe,\n";
        var run = OnnxRun.OnTable(Export(isDouble), fresh);
        Assert.Equal(["town", "floor area", "garden", "age"], run.Inputs);
        AssertPredicts(run, fresh, isDouble);
    }

    [Theory]
    [InlineData("a,b,label\n1,x,0.5\n2,y,1.5\n,x,4.5\n", "a,b\n3,\n,y\n")] // A gap in a text that had none
    [InlineData("a,label\nx,1.5\ny,2.5\nz,7\n", "a,label\ny,1\nw,1\nz,1\n")]
    [InlineData("a,label\n1,1.5\n2,2.5\n4,7\n", "a\n3\nNA\n")]
    [InlineData("a,b,label\nTRUE,no,1.5\nFALSE,perhaps,2.5\nTRUE,perhaps,7\n", "a,b\ntrue,No\nfAlSe,PERHAPS\nyes,true\n")]
    [InlineData("weights,means,Concat_0,label\n1,x,5,1.5\n2,y,3,2.5\n4,x,1,7\n", "weights,means,Concat_0\n1,y,2\n")]
    [InlineData("year,later,label\n100001,100002,1.5\n100102,100101,-2.5\n100204,100207,7\n", "year,later\n100003,100004\n")]
    public void Small_tables_of_other_shapes_predict_the_same(string training, string fresh)
    {
        Train(training, "--loss squared --missing fill --header").Succeeds();
        AssertPredicts(OnnxRun.OnTable(Export(), fresh), fresh);
    }

    [Fact]
    public void Numbers_go_in_without_their_units_and_marks()
    {
        Train("price;share;label\n1.200,5 €;5%;1,5\n980,25 €;12%;2,5\n2.400,0 €;7%;7\n", "--loss squared").Succeeds();
        AssertPredicts(OnnxRun.OnTable(Export(), "price,share\n1500.5,9\n"), "price;share\n1.500,5 €;9%\n");
    }

    [Fact]
    public void A_table_without_a_header_takes_one_matrix_unless_it_has_texts()
    {
        Train("1,5,1.5\n2,,2.5\n4,1,7\n", "--loss squared --missing fill").Succeeds();
        var run = OnnxRun.OnMatrix(Export(), Mat.Build.DenseOfRowArrays([3, double.NaN], [double.NaN, 2]));
        Assert.Equal(["features"], run.Inputs);
        AssertPredicts(run, "3,NA,0\nNA,2,0\n");

        Train("1.5,1,x\n2.5,2,y\n7,4,x\n", "--loss squared --no-header --label 1").Succeeds();
        AssertPredicts(OnnxRun.OnTable(Export(), "2,3\n3,y\n8,x\n"), "0,3,y\n0,8,x\n");
    }

    [Theory]
    [InlineData("logistic", "no", "yes", "")]
    [InlineData("softmax", "3", "8", "NaN")]
    [InlineData("squared-hinge", "3", "8", "NaN")]
    [InlineData("poisson", "3", "8", "NaN")]
    public void A_gap_that_is_not_filled_leaves_only_its_row_without_a_prediction(string loss, string low, string high, string blank)
    {
        Train($"a,b,label\n1,x,{low}\n2,y,{low}\n8,x,{high}\n9,y,{high}\n", $"--loss {loss}").Succeeds();
        var run = OnnxRun.OnTable(Export(), "a,b\n,x\n7,y\n7,\n");
        Assert.Equal([true, false, true], run["prediction"].Select(prediction => prediction == blank));
        Assert.All(run.Outputs.Skip(1), output => Assert.Equal(
            [true, false, true], run.Numbers(output).Chunk(run[output].Length / 3).Select(row => row.All(double.IsNaN))));
    }

    [Fact]
    public void An_output_gives_way_to_a_column_of_its_name()
    {
        Train("margins,label\n1,1.5\n2,2.5\n", "--loss squared").Succeeds();
        Assert.Contains("It gives 'prediction' (float), 'margins_' (float).", ExportRun().Succeeds().Errors);
        var run = OnnxRun.OnTable(GraphPath, "margins\n3\n");
        Assert.Equal(run["prediction"], run["margins_"]);
    }

    [Theory]
    [InlineData("logistic", "[0]", "[[1]]", "[4,5]")]
    [InlineData("custom:Hinge", "[0]", "[[1]]", "[4,5]")]
    [InlineData("custom:Quantile", "[0.5]", "[[1]]", "[]")]
    [InlineData("softmax", "[0,0,0]", "[[-1],[1],[1]]", "[4,5,6]")]
    public void Ties_extreme_margins_and_custom_losses_predict_the_same(string loss, string intercepts, string weights, string classes)
    {
        Store(loss, classes, intercepts, weights);
        var rows = new Table(Mat.Build.DenseOfColumnArrays([0, 1e-30, -1e-30, 40, -40, 5000, -5000]), Vec.Build.Dense(7, 4));
        AssertPredicts(OnnxRun.OnMatrix(Export(isDouble: true), rows.X), rows.ToLibsvm(), isDouble: true);
    }

    [Fact]
    public void A_model_without_features_and_a_batch_without_rows_both_run()
    {
        Store("squared", classes: "[]", intercepts: "[2.5]", weights: "[[]]");
        Assert.Equal([2.5, 2.5], new OnnxRun(Export(), 2, _ => []).Numbers("prediction"));

        Train(Listings.Csv("softmax", 50, seed: 1, Listings.Towns), "--loss softmax --missing fill").Succeeds();
        Assert.Empty(new OnnxRun(Export(), 0, _ => [])["probabilities"]);
    }

    [Theory]
    [InlineData("20240131", "20240140")]
    [InlineData("0.10000000001", "0.10000000002")]
    public void Classes_that_floats_cannot_hold_need_double_precision(string low, string high)
    {
        Train($"{low} 1:-1\n{high} 1:1\n", "--loss logistic").Succeeds();
        ExportRun().IsRefused("cannot hold the class", "double precision");
        Assert.False(File.Exists(GraphPath));
        Assert.Equal([low, high], new OnnxRun(Export(isDouble: true), 2, _ => ["-1", "1"])["prediction"]);
    }

    [Theory]
    [InlineData("table-model-1.json")]
    [InlineData("softmax-model-1.json")]
    public void A_model_of_format_1_exports_with_its_loss_and_classes(string name)
    {
        File.Copy(Repository.PathOf("tests/Fixtures/" + name), ModelPath);
        var stored = JsonElement.Parse(File.ReadAllText(ModelPath));
        var run = new OnnxRun(Export(), 0, _ => []);
        Assert.Equal(stored.GetProperty("loss").GetString(), run.Metadata["loss"]);
        Assert.True(JsonElement.DeepEquals(stored.GetProperty("classes"), JsonElement.Parse(run.Metadata["classes"])));
    }

    [Fact]
    public void The_library_and_standard_output_get_the_same_bytes_as_a_file()
    {
        Train(Listings.Csv("logistic", 50, seed: 1, Listings.Towns), "--missing fill").Succeeds();
        byte[] expected = File.ReadAllBytes(Export());
        ModelFile.Load(ModelPath).ExportOnnx(Folder.PathOf("library.onnx"));
        Assert.Equal(expected, File.ReadAllBytes(Folder.PathOf("library.onnx")));

        var process = Programs.Start([.. Programs.Cli, "export", ModelPath, "--format", "onnx", "--output", "-"]);
        using var piped = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(piped);
        process.Finish().Succeeds();
        Assert.Equal(expected, piped.ToArray());
    }

    [Fact]
    public void Flags_that_do_not_fit_are_pointed_out()
    {
        Train("1 1:1\n0 1:-1\n").Succeeds();
        Shell.Run("export", ModelPath, "--output", GraphPath, "--format", "onxx").IsRefused("Did you mean 'onnx'?");
        Shell.Run("export", ModelPath, "--output", GraphPath, "--double-precision").IsRefused("needs --format onnx");
        Shell.Run("export", ModelPath, "--output", ModelPath, "--format", "onnx").IsRefused("would replace an input");
        Assert.Contains("use --format onnx", Shell.Run("export", ModelPath, "--output", GraphPath).Succeeds().Errors);
        Assert.StartsWith("solver_type", File.ReadAllText(GraphPath), StringComparison.Ordinal);
    }

    [RealDataTheory]
    [InlineData("tables/penguins.csv", "--label species --loss softmax")]
    [InlineData("tables/ames-train.csv", "--label SalePrice --loss squared")]
    public void A_published_table_predicts_the_same(string name, string flags)
    {
        string table = File.ReadAllText(RealData.PathOf(name)).ReplaceLineEndings("\n");
        Train(table, flags + " --missing fill").Succeeds();
        var exact = OnnxRun.OnTable(Export(isDouble: true), table);
        AssertPredicts(exact, table, isDouble: true);

        // Floats round these inputs, so a margin near 0 is right only beside the others.
        Near.Equal(Vec.Build.DenseOfArray(exact.Numbers("margins")), OnnxRun.OnTable(Export(), table).Numbers("margins"), FloatPrecision);
    }

    private static void AssertClose(IEnumerable<double> expected, double[] actual, bool isDouble)
    {
        Assert.Equal(expected.Count(), actual.Length);
        double precision = isDouble ? DoublePrecision : FloatPrecision;

        // Below its smallest normal number a type has fewer digits.
        double floor = isDouble ? 1e-300 : 1e-37;
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, (precision * Math.Abs(pair.First)) + floor));
    }

    private void Store(string loss, string classes, string intercepts, string weights) => File.WriteAllText(
        ModelPath, $$"""{"formatVersion":1,"loss":"{{loss}}","classes":{{classes}},"intercepts":{{intercepts}},"weights":{{weights}}}""");

    private Shell ExportRun(params string[] flags) =>
        Shell.Run(["export", ModelPath, "--format", "onnx", "--output", GraphPath, .. flags]);

    private string Export(bool isDouble = false)
    {
        ExportRun(isDouble ? ["--double-precision"] : []).Succeeds();
        return GraphPath;
    }

    private void AssertPredicts(OnnxRun run, string data, bool isDouble = false)
    {
        var model = ModelFile.Load(ModelPath);
        var predicted = Predict(data, model.HasProbabilities ? "--probabilities" : "").Succeeds();
        string[][] lines = [.. predicted.Lines.Select(line => line.Split(','))];
        Assert.NotEmpty(lines);
        if (model.Classes.Count > 0)
            Assert.Equal(lines.Select(line => line[0]), run["prediction"]);
        else
            AssertClose(lines.Select(line => OnnxRun.Number(line[0])), run.Numbers("prediction"), isDouble);

        Assert.Equal(model.HasProbabilities, run.Outputs.Contains("probabilities"));
        if (model.HasProbabilities)
            AssertClose(lines.SelectMany(line => line.Skip(1).Select(OnnxRun.Number)), run.Numbers("probabilities"), isDouble);

        double[][] margins = model.Margins(DataFile.LoadFor<double>(model, Folder.PathOf("new")).Features);
        AssertClose(lines.SelectMany((_, row) => margins.Select(output => output[row])), run.Numbers("margins"), isDouble);
    }
}
