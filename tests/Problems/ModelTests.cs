namespace Composable.Tests.Problems;

public class ModelTests
{
    [Fact]
    public void Two_classes_get_their_own_labels_probabilities_and_metrics()
    {
        double[] x = [-2, -1, 0.5, 0.5, 1, 3], labels = [3, 8, 3, 8, 3, 8], weights = [1, 2, 1, 3, 1, 2];
        var data = new Dataset<double>(DataMatrix.Dense(x, 6, 1), labels).WithWeights(weights);
        var model = LinearProblem.Logistic(data).ToModel([2, -0.5]);
        double[] chances = [.. x.Select(each => 1 / (1 + Math.Exp(0.5 - (2 * each))))];
        Assert.Equal([3, 3, 8, 8, 8, 8], model.Predict(data.Features));
        Assert.Equal(8, model.Predict([0.3]));
        Near.Equal(chances.ToVec(), [.. model.PredictProbabilities(data.Features).Select(row => row[1])]);

        var metrics = model.Score(data);
        var pairs = (from p in Enumerable.Range(0, 6) from n in Enumerable.Range(0, 6) where labels[p] > labels[n] select (Weight: weights[p] * weights[n], Win: (Math.Sign(x[p] - x[n]) + 1) / 2.0)).ToList();
        Assert.Equal(0.6, metrics.Accuracy!.Value, 1e-12);
        Assert.Equal(pairs.Sum(pair => pair.Weight * pair.Win) / pairs.Sum(pair => pair.Weight), metrics.Auc!.Value, 1e-12);
        Assert.Equal(Enumerable.Range(0, 6).Sum(i => -weights[i] * Math.Log(labels[i] == 8 ? chances[i] : 1 - chances[i])) / 10, metrics.LogLoss!.Value, 1e-12);
        Assert.Null(metrics.Rmse);
    }

    [Fact]
    public void Regressions_predict_means_and_have_no_probabilities()
    {
        var data = new Dataset<double>(DataMatrix.Dense([0.0, 1, 2], 3, 1), [1, 2, 6]);
        var (line, counts) = (LinearProblem.Squared(data).ToModel([2, 1]), LinearProblem.Poisson(data).ToModel([1, 0]));
        Assert.Equal(Math.Sqrt(2.0 / 3), line.Score(data).Rmse!.Value, 1e-12);
        Assert.Equal(1 - (2.0 / 14), line.Score(data).RSquared!.Value, 1e-12);
        Assert.Equal([1, Math.E, Math.Exp(2)], counts.Predict(data.Features));
        Assert.Throws<InvalidOperationException>(() => line.PredictProbabilities(data.Features));
    }

    [Fact]
    public void Softmax_picks_the_largest_output_and_a_wider_matrix_never_touches_the_intercepts()
    {
        var model = LinearProblem.Softmax(new Dataset<double>(DataMatrix.Dense([0.0, 1, 2], 3, 1), [5, 6, 7])).ToModel([-1, 0, 0, 0.5, 1, 0]);
        var wider = DataMatrix.Dense([-1.0, 99, 0, 99, 1, 99], 3, 2);
        Assert.Equal([5, 6, 7], model.Predict(wider));
        Near.Equal(Vec.Build.Dense([1, Math.Exp(0.5), 1]).Normalize(1), model.PredictProbabilities(wider)[1]);
    }
}
