namespace Composable.Tests.Files;

/// <summary>Files that releases wrote. They have to open in every later version, so the fixtures are never rewritten.</summary>
public sealed class FormatTests : FileTests
{
    [Fact]
    public void A_model_of_a_table_in_format_1_opens_whole_and_saves_the_same()
    {
        string fixture = Repository.PathOf("tests/Fixtures/table-model-1.json");
        ModelFile.Load(fixture).Save(ModelPath);
        Assert.Equal(File.ReadAllText(fixture), File.ReadAllText(ModelPath));

        // The margins are 0.5·2 + 1 − 0.25 with the mean for the gap, and 0.5·(−4) − 1 − 0.25.
        Assert.Equal(Math.Log((1 + Math.Exp(-1.75)) * (1 + Math.Exp(-3.25))) / 2, Predict("town,sold,size\nB,yes,\nA,no,-4\n", "--json").Succeeds().Number("logLoss"), 1e-14);
    }

    [Fact]
    public void A_model_in_format_2_keeps_its_units_and_marks_and_saves_the_same()
    {
        string fixture = Repository.PathOf("tests/Fixtures/table-model-2.json");
        ModelFile.Load(fixture).Save(ModelPath);
        Assert.Equal(File.ReadAllText(fixture), File.ReadAllText(ModelPath));

        // The predictions are 2·1.5 + 1200/4 + 0.5 − 1, and 2·3 + 8/4 − 0.5 − 1.
        Assert.Equal(["302.5", "6.5"], Predict("weight;price;fresh\n1,5 kg;1.200;True\n3 kg;8;FALSE\n").Succeeds().Lines);
    }

    [Theory]
    [InlineData("encoded-model-2.json")]
    [InlineData("softmax-model-2.json")]
    [InlineData("words-model-1.json")]
    [InlineData("named-model-1.json")]
    public void A_stored_model_saves_the_same(string name)
    {
        string fixture = Repository.PathOf("tests/Fixtures/" + name);
        ModelFile.Load(fixture).Save(ModelPath);
        Assert.Equal(File.ReadAllText(fixture), File.ReadAllText(ModelPath));
    }

    [Fact]
    public void A_model_in_format_2_reads_its_own_encoding()
    {
        File.Copy(Repository.PathOf("tests/Fixtures/encoded-model-2.json"), ModelPath);
        File.WriteAllBytes(Folder.PathOf("towns.csv"), System.Text.Encoding.Latin1.GetBytes("town,size\nKöln,2\n"));
        string prediction = Assert.Single(Shell.Run("predict", Folder.PathOf("towns.csv"), "--model", ModelPath).Succeeds().Lines);
        Assert.Equal(0.970745 + 0.244681 + (2 * 1.861702), double.Parse(prediction, System.Globalization.CultureInfo.InvariantCulture), 1e-5);
    }

    [Fact]
    public void A_softmax_model_in_format_2_takes_its_numbered_header_for_no_row()
    {
        File.Copy(Repository.PathOf("tests/Fixtures/softmax-model-2.json"), ModelPath);
        Assert.Equal(["0", "1", "2"], Predict("2021,2022\n1,1\n2,8\n9,1\n").Succeeds().Lines);
    }

    [Fact]
    public void A_stored_model_takes_words_as_gaps_where_its_training_did()
    {
        File.Copy(Repository.PathOf("tests/Fixtures/words-model-1.json"), ModelPath);
        string prediction = Assert.Single(Predict("depth,rain\n1,none\n").Succeeds().Lines);

        // The gap gets the mean, 13/6.
        Assert.Equal(-0.531009 + 1.188131 + (1.743917 * 13 / 6), double.Parse(prediction, System.Globalization.CultureInfo.InvariantCulture), 1e-5);
    }

    [Fact]
    public void A_softmax_model_in_format_1_opens_whole()
    {
        File.Copy(Repository.PathOf("tests/Fixtures/softmax-model-1.json"), ModelPath);
        Assert.Equal(["3", "5", "8"], Predict("0:1\n1:1\n0:0.1\n").Succeeds().Lines);
    }

    [Fact]
    public void A_solver_state_in_format_1_goes_on_as_a_run_that_never_paused()
    {
        var straight = OlbfgsSolver.StartOnline(new double[3]);
        for (int step = 0; step < 5; step++)
            straight.Step(Batch(step));

        using var fixture = File.OpenRead(Repository.PathOf("tests/Fixtures/olbfgs-state-1.bin"));
        var resumed = OlbfgsSolver.ResumeOnline<double>(fixture);
        Assert.Equal((straight.Step(Batch(5)), 6L), (resumed.Step(Batch(5)), resumed.Iterations));
        Near.Equal(straight.GetPoint().ToVec(), resumed.GetPoint(), 1e-10);
    }

    private static LinearProblem<double> Batch(int step) => LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense<double>([1, step, -1, 2, step, 0.5], 3, 2), [1, 0, step % 2]), l2: 0.1);
}
