namespace Composable.Tests.Problems;

public class RowPredictionTests
{
    private static readonly Table Data = SoftmaxReference.WithClasses(Table.Random(60, 9, seed: 9, fill: 0.5), 3);

    [Theory]
    [InlineData("logistic")]
    [InlineData("softmax")]
    [InlineData("squared")]
    [InlineData("poisson")]
    public void Dense_and_sparse_rows_get_the_matrixs_predictions_from_many_threads(string loss)
    {
        var model = Fit(loss);
        var matrix = Data.X.ToDataMatrix<double>();
        double[] expected = model.Predict(matrix);
        double[][]? chances = model.HasProbabilities ? model.PredictProbabilities(matrix) : null;
        Parallel.For(0, 20 * expected.Length, index =>
        {
            int row = index % expected.Length;
            double[] dense = [.. Data.X.Row(row)], found = new double[model.Classes.Count];
            int[] indices = [.. Enumerable.Range(0, dense.Length).Where(column => dense[column] != 0).Reverse(), 40];
            double[] values = [.. indices.Select(column => column < dense.Length ? dense[column] : 5)];
            Assert.Equal(expected[row], model.Predict(dense), 1e-12);
            Assert.Equal(expected[row], model.Predict(indices, values), 1e-12);
            if (chances is null)
                return;

            model.PredictProbabilities(dense, found);
            Near.Equal(Vec.Build.DenseOfArray(chances[row]), found);
            model.PredictProbabilities(indices, values, found);
            Near.Equal(Vec.Build.DenseOfArray(chances[row]), found);
        });
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("softmax")]
    public void A_row_allocates_nothing(string loss)
    {
        var model = Fit(loss);
        double[] row = [.. Data.X.Row(0)], chances = new double[model.Classes.Count];
        int[] indices = [.. Enumerable.Range(0, row.Length)];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            model.Predict(row);
            model.Predict(indices, row);
            model.PredictProbabilities(row, chances);
            model.PredictProbabilities(indices, row, chances);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void A_bad_row_is_refused()
    {
        var model = Fit("logistic");
        Assert.Contains("9 features", Assert.Throws<ArgumentException>(() => model.Predict([1.0])).Message);
        Assert.Contains("finite", Assert.Throws<ArgumentException>(() => model.Predict([0], [double.NaN])).Message);
        Assert.Contains("2 indices", Assert.Throws<ArgumentException>(() => model.Predict([0, 1], [1.0])).Message);
        Assert.Contains("2 classes", Assert.Throws<ArgumentException>(() => model.PredictProbabilities([0], [1.0], new double[3])).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => model.Predict([-1], [1.0]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_split_keeps_each_row_once_and_the_shares_of_the_classes(bool sparse)
    {
        var table = Data with { Y = Vec.Build.Dense(60, row => row % 4 == 0 ? 1 : 0) };
        var (training, heldOut) = table.ToDataset(sparse).WithWeights([.. Enumerable.Range(1, 60).Select(row => (double)row)])
            .Split(0.2, seed: 3);
        Assert.Equal((12, 3), (heldOut.Rows, heldOut.Labels.Count(1)));

        // Each row's weight tells where it came from.
        int[] Origins(Dataset<double> part) => [.. part.Weights.ToArray().Select(weight => (int)weight - 1)];
        Assert.Equal(Enumerable.Range(0, 60), Origins(training).Concat(Origins(heldOut)).Order());
        Assert.All([training, heldOut],
            part => Assert.Equal(table.WithRows(Origins(part)), new(part.Features.ToMat(), part.Labels.ToVec())));
    }

    private static LinearModel Fit(string loss)
    {
        var problem = loss switch
        {
            "logistic" =>
                LinearProblem.Logistic((Data with { Y = Vec.Build.Dense(60, row => Data.Y[row] > Data.Y.Min() ? 7 : 2) }).ToDataset()),
            "softmax" => LinearProblem.Softmax(Data.ToDataset()),
            "squared" => LinearProblem.Squared(Data.ToDataset()),
            _ => LinearProblem.Poisson((Data with { Y = Data.Y.PointwiseAbs() }).ToDataset()),
        };
        return problem.ToModel(problem.Fit().Point);
    }
}
