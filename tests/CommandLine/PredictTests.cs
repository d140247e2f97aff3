using System.Globalization;

namespace Composable.Tests.CommandLine;

public sealed class PredictTests : FileTests
{
    private const string Houses = "size,town,sold\n-9,A,no\n-8,B,no\n8,A,yes\n11,B,yes\n";

    [Theory]
    [InlineData("0", "1")]
    [InlineData("2", "10")]
    [InlineData("-1", "1")]
    [InlineData("no", "yes")]
    public void Predictions_come_in_the_files_own_labels(string low, string high)
    {
        string text = $"{high} 1:5\n{low} 1:-5\n";
        Train(text).Succeeds();
        Assert.True(Point[0] > 0);
        Assert.Equal([high, low], Predict(text).Succeeds().Lines);
        Assert.Equal(1, Predict(text, "--json").Number("accuracy"));
        Assert.Equal([low], Predict("1:-2\n").Succeeds().Lines);
    }

    [Fact]
    public void The_index_base_is_the_models_and_unseen_features_add_nothing()
    {
        Train("3 0:1\n5 1:1\n9 2:1\n", "--loss squared").Succeeds();
        var run = Predict("0 1:2\n0 2:1 3:7 90:7\n0\n").Succeeds();
        Near.Equal(Vec.Build.DenseOfArray([2 * Point[1], Point[2], 0]) + Point[3], [.. run.Lines.Select(Parse)]);
        Assert.Contains("2 entries are of features that the model has not seen", run.Errors);
        Train("3 1:1\n5 2:1\n", "--loss squared").Succeeds();
        Assert.Equal(Point[0] + Point[2], Parse(Predict("0 0:9 1:1\n").Lines.Single()));
    }

    [Theory]
    [InlineData("sold,extra,town,size\nyes,x,B,7\nno,y,A,-7\n")]
    [InlineData("Town;Size\nB;7\nA;-7\n")]
    [InlineData("size,town,sold\n7,B,\n-7,A,no\n")]
    [InlineData("7,B\n-7,A\n")]
    public void Columns_are_matched_by_name_or_else_by_position(string text)
    {
        Train(Houses).Succeeds();
        string[] cells = Predict(text, "--probabilities").Succeeds().Lines[0].Split(',');
        Assert.Equal("yes", cells[0]);
        Assert.Equal(1 / (1 + Math.Exp(-((7 * Point[0]) + Point[2] + Point[3]))), Parse(cells[2]), 1e-14);
    }

    [Fact]
    public void Absent_columns_gaps_and_new_levels_are_named()
    {
        Train(Houses).Succeeds();
        Predict("sise,town\n1,A\n").IsRefused("needs a column 'size'", "Did you mean 'sise'?");
        const string Gappy = "size,town\n,A\n9,C\n,B\n";
        Predict(Gappy).IsRefused("line 2", "--missing fill");
        var dropped = Predict(Gappy, "--missing drop").Succeeds();
        Assert.Equal(["", "yes", ""], dropped.Lines);
        Assert.Contains("1 cell had a text that the model has not seen", dropped.Errors);
        Assert.Equal(Predict("size,town\n0.5,A\n", "--probabilities").Lines[0], Predict(Gappy, "--missing fill --probabilities").Lines[0]);
    }

    [Fact]
    public void Names_stay_text_in_a_spreadsheet_and_on_a_terminal()
    {
        const string Text = "x,\u001B[2Jy\n-5,=1+1\n5,\"a,\"\"\u001B[31m\"\n";
        Assert.DoesNotContain('\u001B', Train(Text).Succeeds().Errors);
        Assert.Equal(["'=1+1", "\"a,\"\"\uFFFD[31m\""], Predict(Text).Lines);
    }

    [Fact]
    public void Kept_cells_stay_text_in_a_spreadsheet_unless_they_are_asked_for_raw()
    {
        Train(Houses).Succeeds();
        string[] cells = ["=A1", "+1+1", "-2+3", "@SUM(A1)", "-3.5", "-", "a=b"];
        string text = "id,size,town\n" + string.Concat(cells.Select(cell => $"{cell},9,A\n"));
        Assert.Equal(cells.Select((cell, row) => $"{(row < 4 ? "'" : "")}{cell},yes"), Predict(text, "--keep id").Lines);
        Assert.Equal(cells.Select(cell => $"{cell},yes"), Predict(text, "--keep id --keep-raw").Lines);
    }

    [Theory]
    [InlineData("\"formatVersion\":1", "\"formatVersion\":3", "has format 3")]
    [InlineData("\"logistic\"", "\"probit\"", "loss 'probit' is unknown")]
    [InlineData("\"weights\":[[", "\"weights\":[[1,", "3 features, but it has 4 weights")]
    [InlineData("\"intercepts\"", "\"other\"", "'intercepts' is missing")]
    [InlineData("]}}", "", "cut short")]
    public void A_damaged_or_later_model_is_refused_by_name(string old, string replacement, string cause)
    {
        Train(Houses).Succeeds();
        File.WriteAllText(ModelPath, File.ReadAllText(ModelPath).Replace(old, replacement, StringComparison.Ordinal));
        Predict(Houses).IsRefused(ModelPath, cause);
    }

    [ProgramTheory("liblinear-predict")]
    [InlineData("logistic", 2)]
    [InlineData("squared-hinge", 2)]
    [InlineData("softmax", 2)]
    [InlineData("softmax", 4)]
    [InlineData("squared", 4)]
    public void Liblinear_predicts_the_same_from_an_exported_model(string loss, int classes)
    {
        string text = SoftmaxReference.WithClasses(Table.Random(80, 5, seed: 2, fill: 0.7), classes).ToLibsvm();
        Train(text, "--loss " + loss).Succeeds();
        Shell.Run("export", ModelPath, "--output", Folder.PathOf("exported")).Succeeds();
        Programs.Run("liblinear-predict", Folder.PathOf("data"), Folder.PathOf("exported"), Folder.PathOf("theirs")).Succeeds();
        Near.Equal(Vec.Build.DenseOfEnumerable(File.ReadLines(Folder.PathOf("theirs")).Select(Parse)), [.. Predict(text).Lines.Select(Parse)], 1e-5);
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
}
