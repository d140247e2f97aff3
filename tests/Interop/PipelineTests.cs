using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Composable.Tests.Interop;

/// <summary>Data sets from ML.NET's pipelines, and graphs back in them.</summary>
public sealed class PipelineTests : FileTests
{
    private readonly MLContext _ml = new(seed: 1);

    private IDataView Notes => _ml.Data.LoadFromEnumerable<Note>(
    [
        new("red red fox", "north", 2, "wild"),
        new("old dog", "south", 0, "tame"),
        new("red dog", "north", 7.5f, "tame"),
        new("grey fox runs", "west", 1, "wild"),
    ]);

    [Fact]
    public void Sparse_vectors_stay_sparse_and_are_read_once()
    {
        const int Rows = 3000, Width = 5_000_000;
        int visits = 0;
        VBuffer<float> Vector(int row) => new(Width, 3, [1, row, 0.5f], [row, Rows + (7 * row), Width - 1]);
        var rows = Enumerable.Range(0, Rows).Select(row =>
        {
            visits++;
            return new Vectored { Features = Vector(row), Label = row % 2 };
        });

        long before = GC.GetAllocatedBytesForCurrentThread();
        var data = Load(rows, Width).ToDataset<double>();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Width * sizeof(float));
        Assert.Equal((Rows, Rows, Width, true), (visits, data.Rows, data.Columns, data.Features.IsSparse));
        Assert.Equal((3 * Rows) - 1, data.Features.Entries);

        double[] products = new double[Rows];
        data.Features.Multiply([.. Enumerable.Range(0, Width).Select(column => (double)column)], products);
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => row + (row * (Rows + (7.0 * row))) + (0.5 * (Width - 1))), products);
    }

    [Fact]
    public void The_features_of_a_pipeline_are_those_that_ml_net_itself_gives()
    {
        var view = Featurized();
        var data = view.ToDataset<double>();
        Assert.Equal(Columns(view, "Features"), data.Features.ToMat());

        // ML.NET numbers the keys as they come, and here classes are sorted.
        Assert.Equal(["tame", "wild"], data.Layout.Label!.Levels!);
        Assert.Equal([1, 0, 0, 1], data.Labels);

        var joined = view.ToDataset<double>(new() { Features = ["Place", "Size", "Words"] });
        var size = Mat.Build.DenseOfColumnArrays([2, 0, 7.5, 1]);
        Assert.Equal(Columns(view, "Place").Append(size).Append(Columns(view, "Words")), joined.Features.ToMat());
    }

    [Fact]
    public void A_key_is_a_category_and_one_that_is_unknown_is_a_gap()
    {
        var keys = _ml.Transforms.Conversion.MapValueToKey("Place").Fit(_ml.Data.TakeRows(Notes, 2)).Transform(Notes);
        var options = new DataViewOptions { Features = ["Place"] };
        Assert.Contains("row 3 of column 'Place'", Refusal(() => keys.ToDataset<double>(options)));

        var data = keys.ToDataset<double>(options with { Missing = MissingCells.Fill });
        Assert.Equal(["", "north", "south"], data.Layout.Columns[0].Levels!);
        Assert.Equal([[0, 1, 0], [0, 0, 1], [0, 1, 0], [1, 0, 0]], data.Features.ToMat().ToRowArrays());

        var hashed = _ml.Transforms.Conversion.Hash("Place", numberOfBits: 20).Fit(Notes).Transform(Notes);
        Assert.Equal(3, hashed.ToDataset<double>(options).Columns);
    }

    [Fact]
    public void A_pipelines_model_scores_alike_in_ml_net_and_after_it_was_stored()
    {
        var view = Featurized();
        var model = Fit(view.ToDataset<double>());
        model.Save(ModelPath);
        var rows = view.ToDatasetFor<double>(ModelFile.Load(ModelPath));
        Assert.Equal([1, 0, 0, 1], rows.Labels);
        AssertScoresAlike(model, rows, _ml.Transforms.CopyColumns("features", "Features").Fit(view).Transform(view));
    }

    [Fact]
    public void A_tables_graph_takes_the_columns_of_a_view_by_name()
    {
        var data = Notes.ToDataset<double>(new() { Ignore = ["Text"] });
        AssertScoresAlike(Fit(data), data, Notes);
    }

    [Fact]
    public void A_frame_made_of_a_pipeline_has_the_same_features()
    {
        var view = _ml.Transforms.Text.ProduceWordBags("Features", "Text").Fit(Notes).Transform(Notes);
        var frame = view.ToDataFrame(maxRows: -1, "Features", "Label");
        Assert.Equal(Columns(view, "Features"), frame.ToDataset<double>().Features.ToMat());
        Assert.Equal(Columns(view, "Features"), frame.ToDatasetFor<double>(Fit(frame.ToDataset<double>())).Features.ToMat());
    }

    [Fact]
    public void The_slots_of_a_vector_name_the_weights_in_a_stored_model_too()
    {
        var view = Featurized();
        VBuffer<ReadOnlyMemory<char>> slots = default;
        view.Schema["Features"].GetSlotNames(ref slots);
        string[] names = [.. slots.DenseValues().Select(slot => slot.ToString())];
        Fit(view.ToDataset<double>()).Save(ModelPath);
        Assert.Equal(names, ModelFile.Load(ModelPath).Coefficients().Skip(1).Select(weight => weight.Name));
        var apart = Fit(view.ToDataset<double>(new() { Features = ["Words", "Place", "Size"] }));
        Assert.Equal(names, apart.Coefficients().Skip(1).Select(weight => weight.Name));
    }

    [Fact]
    public void A_pipeline_sees_a_frames_null_as_NaN_among_floats_and_as_0_among_integers()
    {
        var frame = new DataFrame(
            new SingleDataFrameColumn("a", [1, null]), new DoubleDataFrameColumn("b", [1, null]), new Int32DataFrameColumn("c", [1, null]));
        Assert.Equal(
            (float.NaN, double.NaN, 0), (frame.GetColumn<float>("a").Last(), frame.GetColumn<double>("b").Last(), frame.GetColumn<int>("c").Last()));
    }

    [Fact]
    public void Vectors_that_do_not_suit_are_refused()
    {
        var view = Featurized();
        var model = Fit(view.ToDataset<double>());
        Assert.Contains("'Text' holds categories", Refusal(() => view.ToDataset<double>(new() { Features = ["Words", "Text"] })));
        Assert.Contains("'Words' has the type Vector", Refusal(() => view.ToDataset<double>(new() { Label = "Words" })));
        Assert.Contains("in the pipeline", Refusal(() => view.ToDataset<double>(new() { Missing = MissingCells.Fill })));
        Assert.Contains("columns 'Place' make 3", Refusal(() => view.ToDatasetFor<double>(model, new() { Features = ["Place"] })));

        Vectored[] rows = [new() { Features = new(2, [1, 2]) }, new() { Features = new(2, [1, float.NaN]) }];
        Assert.Contains("row 1 of column 'Features'", Refusal(() => Load(rows, 2).ToDataset<double>()));
        Assert.Equal(1, Load(rows, 2).ToDataset<double>(new() { Missing = MissingCells.Drop }).Rows);
        Vectored[] uneven = [rows[0], new() { Features = new(3, [1, 2, 3]) }];
        Assert.Contains("row 1 of column 'Features' has 3 values, and the first had 2", Refusal(() => Load(uneven, 0).ToDataset<double>()));
        Assert.Contains("row 0 of column 'Features' has 2 values", Refusal(() => Load(rows, 1).ToDataset<double>()));
        Assert.Contains("row 0 of column 'Features' has 2 values", Refusal(() => Load(rows, 3).ToDataset<double>()));
    }

    private static string Refusal(Func<object> read) => Assert.Throws<ArgumentException>(read).Message;

    private static Mat Columns(IDataView view, string name) =>
        Mat.Build.DenseOfRowArrays(view.GetColumn<float[]>(name).Select(row => Array.ConvertAll(row, value => (double)value)));

    private static LinearModel Fit(Dataset<double> data)
    {
        var problem = LinearProblem.Logistic(data);
        return problem.ToModel(problem.Fit().Point);
    }

    private void AssertScoresAlike(LinearModel model, Dataset<double> rows, IDataView view)
    {
        model.ExportOnnx(Folder.PathOf("model.onnx"));
        using var scorer = _ml.Transforms.ApplyOnnxModel(Folder.PathOf("model.onnx")).Fit(view);
        var scored = scorer.Transform(view);
        Near.Equal(Mat.Build.DenseOfRowArrays(model.PredictProbabilities(rows.Features)), Columns(scored, "probabilities"), 1e-7);
        var labels = scored.GetColumn<string[]>("prediction").Select(row => row[0]);
        Assert.Equal(model.Predict(rows.Features).Select(model.Layout.LabelText), labels);
    }

    /// <summary>The steps for the place and the label hide the columns that they replace.</summary>
    private IDataView Featurized() => _ml.Transforms.Text.ProduceWordBags("Words", "Text")
        .Append(_ml.Transforms.Categorical.OneHotEncoding("Place"))
        .Append(_ml.Transforms.Conversion.MapValueToKey("Label"))
        .Append(_ml.Transforms.Concatenate("Features", "Words", "Place", "Size"))
        .Fit(Notes).Transform(Notes);

    private IDataView Load(IEnumerable<Vectored> rows, int width)
    {
        var schema = SchemaDefinition.Create(typeof(Vectored));
        schema[nameof(Vectored.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        return _ml.Data.LoadFromEnumerable(rows, schema);
    }

    private sealed record Note(string Text, string Place, float Size, string Label);

    private sealed class Vectored
    {
        public VBuffer<float> Features { get; set; }

        public float Label { get; set; }
    }
}
