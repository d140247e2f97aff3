using System.Globalization;
using Microsoft.Data.Analysis;

namespace Composable.Tests.Interop;

/// <summary>A frame becomes the data set that the same table gives as a file.</summary>
public sealed class DataFrameTests : FileTests
{
    private static readonly DataViewOptions Filled = new() { Missing = MissingCells.Fill };

    private static DataFrame Houses => new(
        new Int32DataFrameColumn("rooms", [3, 0, 5]),
        new StringDataFrameColumn("town", ["b", "a", "b"]),
        new DoubleDataFrameColumn("weight", [1, 2, 0.5]),
        new BooleanDataFrameColumn("Label", [true, false, true]));

    [Theory]
    [InlineData("softmax", MissingCells.Fill)]
    [InlineData("squared", MissingCells.Fill)]
    [InlineData("logistic", MissingCells.Drop)]
    public void Texts_and_gaps_are_encoded_as_in_a_file(string loss, MissingCells missing)
    {
        string table = Listings.Csv(loss, 120, seed: 1, Listings.Towns) + "Only here,5,,no,1\n";
        var expected = DataFile.Load<double>(Folder.Write("data", table), new() { Missing = missing });
        var actual = Frame(table, loss).ToDataset<double>(new() { Missing = missing });
        AssertSame(expected, actual);
        Assert.Equal(expected.Layout.Label!.Levels, actual.Layout.Label!.Levels);
        Assert.Equal(expected.Layout.Columns.Select(column => column.Levels), actual.Layout.Columns.Select(column => column.Levels));
    }

    [Fact]
    public void A_model_of_a_frame_predicts_alike_from_a_frame_a_file_and_onnx()
    {
        var training = Frame(Listings.Csv("logistic", 150, seed: 1, Listings.Towns), "logistic");
        var problem = LinearProblem.Logistic(training.ToDataset<double>(Filled));
        var model = problem.ToModel(problem.Fit().Point);
        model.Save(ModelPath);
        model.ExportOnnx(Folder.PathOf("model.onnx"));

        string fresh = Listings.Csv("logistic", 40, seed: 2, [.. Listings.Towns, "Elsewhere"]) + "north,5,,YES,1\nnorth,5,lent,nO,1\n";
        List<string> notices = [];
        var rows = Frame(fresh, "logistic").ToDatasetFor<double>(model, new() { Notice = notices.Add });
        AssertSame(DataFile.LoadFor<double>(ModelFile.Load(ModelPath), Folder.Write("fresh", fresh)), rows);
        Assert.Contains("Column 'town' has texts that the model has not seen: 'Elsewhere'.", notices);

        string[] predicted = [.. model.Predict(rows.Features).Select(model.Layout.LabelText)];
        Assert.Equal(predicted, Predict(fresh).Succeeds().Lines);
        Assert.Equal(predicted, OnnxRun.OnTable(Folder.PathOf("model.onnx"), fresh)["prediction"]);
    }

    [Fact]
    public void A_model_of_a_file_finds_its_levels_whatever_type_the_frame_gave_them()
    {
        Train("zip,ok,town,label\n007,TRUE,a,1.5\n010,FALSE,b,2.5\n", "--loss squared --text zip").Succeeds();
        var frame = new DataFrame(
            new StringDataFrameColumn("Town", [" b", "a"]),
            new SingleDataFrameColumn("zip", [10f, 7f]),
            new DateTimeDataFrameColumn("unused", 2),
            new BooleanDataFrameColumn("ok", [true, false]));
        var rows = frame.ToDatasetFor<double>(ModelFile.Load(ModelPath));
        Assert.Equal([[0, 1, 0, 1, 0, 1], [1, 0, 1, 0, 1, 0]], rows.Features.ToMat().ToRowArrays());
        Assert.True(rows.Labels.IsEmpty);
    }

    [Fact]
    public void Null_is_a_gap_and_not_zero_in_every_type_of_number()
    {
        DataFrameColumn[] columns =
        [
            new SByteDataFrameColumn("x", [2, null, 4]), new ByteDataFrameColumn("x", [2, null, 4]),
            new Int16DataFrameColumn("x", [2, null, 4]), new UInt16DataFrameColumn("x", [2, null, 4]),
            new Int32DataFrameColumn("x", [2, null, 4]), new UInt32DataFrameColumn("x", [2, null, 4]),
            new Int64DataFrameColumn("x", [2, null, 4]), new UInt64DataFrameColumn("x", [2, null, 4]),
            new SingleDataFrameColumn("x", [2, null, 4]), new DoubleDataFrameColumn("x", [2, double.NaN, 4]),
            new DecimalDataFrameColumn("x", [2, null, 4]),
        ];
        Assert.All(columns, column =>
        {
            var frame = new DataFrame(column, Houses["Label"]);
            AssertRefused(frame, new(), "row 1 of column 'x'", "Fill");
            Assert.Equal([2.0, 3, 4], frame.ToDataset<double>(Filled).Features.ToMat().ToRowMajorArray());
        });
        AssertRefused(new(Houses["rooms"], new BooleanDataFrameColumn("Label", [true, false, null])), new(), "row 2 of column 'Label'");
    }

    [Fact]
    public void Numbers_that_a_loader_took_for_texts_are_refused_unless_they_are_declared_so()
    {
        var frame = DataFrame.LoadCsvFromString("mass,label\n3750,a\nNA,b\n3250,a\n");
        AssertRefused(frame, Filled, "'mass' has texts that are all numbers, apart from 'NA'", "DataViewOptions.Text");
        Assert.Equal(3, frame.ToDataset<double>(new() { Text = ["mass"] }).Columns);

        DataFrame Codes(string last) => new(new StringDataFrameColumn("code", ["10", "9", last]), Houses["Label"]);
        Assert.Equal(["9", "10", "11"], Codes("11").ToDataset<double>().Layout.Columns[0].Levels!);
        Assert.Equal(["10", "9", "9b"], Codes("9b").ToDataset<double>().Layout.Columns[0].Levels!);
    }

    [Fact]
    public void Options_choose_the_columns_and_their_order()
    {
        var data = Houses.ToDataset<double>(new() { Weight = "weight" });
        Assert.Equal([[3, 0, 1], [0, 1, 0], [5, 0, 1]], data.Features.ToMat().ToRowArrays());
        Assert.Equal([1, 2, 0.5], data.Weights);
        Assert.Equal(["true", "false", "true"], data.Labels.ToArray().Select(data.Layout.LabelText));

        data = Houses.ToDataset<double>(new() { Label = "weight", Features = ["Label", "rooms"], Text = ["rooms"] });
        Assert.Equal([[0, 1, 0, 1, 0], [1, 0, 1, 0, 0], [0, 1, 0, 0, 1]], data.Features.ToMat().ToRowArrays());
        Assert.Equal([1, 2, 0.5], data.Labels);
        Assert.Equal("weight", Assert.Single(Houses.ToDataset<float>(new() { Ignore = ["rooms", "town"] }).Layout.Columns).Name);
    }

    [Fact]
    public void A_refusal_names_the_cause_and_the_place()
    {
        AssertRefused(Houses, new() { Label = "tonw" }, "DataViewOptions.Label", "Did you mean 'town'?");
        AssertRefused(Houses, new() { Ignore = ["Label"] }, "Name the column of labels", "'rooms', 'town'");
        AssertRefused(Houses, new() { Label = "rooms", Features = ["rooms"] }, "'rooms' cannot serve twice");
        AssertRefused(Houses, new() { Ignore = ["rooms", "town", "weight"] }, "No column is left");
        AssertRefused(Houses, new() { Weight = "town" }, "'town' has the type String");
        AssertRefused(Houses.Head(0), new(), "no rows");
        AssertRefused(With(new DateTimeDataFrameColumn("when", 3)), new(), "'when' has the type DateTime");
        AssertRefused(With(new DoubleDataFrameColumn("x", [1, 2, double.NegativeInfinity])), Filled, "row 2 of column 'x' is infinite");
        AssertRefused(With(new DoubleDataFrameColumn("x", [1, 1e300, 2])), new(), "row 1 of column 'x'", "too large for Single");
        AssertRefused(With(new DoubleDataFrameColumn("x", [1, -1.0, 2])), new() { Weight = "x" }, "row 1 of column 'x' is negative");
        AssertRefused(With(new DoubleDataFrameColumn("x", 3)), new() { Missing = MissingCells.Drop }, "Every row lacks a value");
        Assert.Throws<OperationCanceledException>(() => Houses.ToDataset<double>(new() { CancellationToken = new(canceled: true) }));

        Train("room,label\n1,1.5\n2,2.5\n", "--loss squared").Succeeds();
        var fault = Assert.Throws<ArgumentException>(() => Houses.ToDatasetFor<double>(ModelFile.Load(ModelPath)));
        Assert.Contains("needs a column 'room', and the data has none. Did you mean 'rooms'?", fault.Message);
    }

    private static DataFrame With(DataFrameColumn column) => new(Houses.Columns.Append(column));

    private static DataFrame Frame(string table, string loss) => DataFrame.LoadCsvFromString(
        table,
        dataTypes: [typeof(string), typeof(float), loss == "squared" ? typeof(double) : typeof(string), typeof(string), typeof(int)],
        cultureInfo: CultureInfo.InvariantCulture);

    private static void AssertSame(Dataset<double> expected, Dataset<double> actual)
    {
        Near.Equal(expected.Features.ToMat(), actual.Features.ToMat(), 1e-14);
        Assert.Equal(expected.Labels, actual.Labels);
        Assert.Equal(expected.Weights, actual.Weights);
    }

    private static void AssertRefused(DataFrame frame, DataViewOptions options, params string[] fragments)
    {
        var fault = Assert.Throws<ArgumentException>(() => frame.ToDataset<float>(options));
        Assert.All(fragments, fragment => Assert.Contains(fragment, fault.Message));
    }
}
