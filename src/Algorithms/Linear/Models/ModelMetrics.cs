namespace Composable;

/// <summary>How well a model predicts some rows. A figure that does not apply is null.</summary>
public sealed record ModelMetrics
{
    /// <summary>The share of rows that get their class.</summary>
    public double? Accuracy { get; init; }

    /// <summary>The mean of −log p of each row's class. Infinite if a row has a class that the model lacks.</summary>
    public double? LogLoss { get; init; }

    /// <summary>For two classes that both occur, the chance that a positive row scores above a negative one, with ties as a half.</summary>
    public double? Auc { get; init; }

    /// <summary>The root of the mean squared error.</summary>
    public double? Rmse { get; init; }

    /// <summary>One minus the squared error over the labels' variance, if they have any.</summary>
    public double? RSquared { get; init; }

    internal static ModelMetrics Of<T>(LinearModel model, double[][] margins, Dataset<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] rows = [.. Enumerable.Range(0, data.Rows).Where(row => data.WeightArray?[row] != T.Zero)];
        double total = data.Summary.Weight;
        double Weight(int row) => data.WeightArray?[row].ToDouble() ?? 1;
        double Label(int row) => data.LabelArray[row].ToDouble();
        double Mean(Func<int, double> term) => rows.Sum(row => Weight(row) * term(row)) / total;

        double[] predictions = model.Predict(margins), classes = [.. model.Classes.Select(static label => label.To<T>().ToDouble())];
        if (classes.Length == 0)
        {
            double mean = Mean(Label), error = Mean(row => Math.Pow(predictions[row] - Label(row), 2));
            bool labelsVary = rows.Any(row => Label(row) != Label(rows[0]));
            double variance = Mean(row => Math.Pow(Label(row) - mean, 2));
            return new() { Rmse = Math.Sqrt(error), RSquared = labelsVary ? 1 - (error / variance) : null };
        }

        return new()
        {
            Accuracy = Mean(row => predictions[row].To<T>() == data.LabelArray[row] ? 1 : 0),
            LogLoss = model.HasProbabilities ? Mean(RowLogLoss) : null,
            Auc = classes.Length == 2 ? AreaUnderCurve(rows.Select(row => (Score(row), Weight(row), Label(row) == classes[1]))) : null,
        };

        double Score(int row) => margins[^1][row] - (margins.Length == 2 ? margins[0][row] : 0);

        double RowLogLoss(int row)
        {
            int own = Array.IndexOf(classes, Label(row));
            return own >= 0 ? -LinearModel.LogProbabilities(margins, row)[own] : double.PositiveInfinity;
        }
    }

    private static double? AreaUnderCurve(IEnumerable<(double Score, double Weight, bool IsPositive)> rows)
    {
        double area = 0, positives = 0, negatives = 0, tiedPositives = 0, tiedNegatives = 0, last = double.NaN;
        foreach (var (score, weight, isPositive) in rows.OrderBy(static row => row.Score))
        {
            if (score != last)
            {
                tiedPositives = 0;
                tiedNegatives = 0;
                last = score;
            }

            // A pair is counted when its later row comes: in full if the positive scores higher, and by half if they tie.
            if (isPositive)
            {
                area += weight * (negatives - (0.5 * tiedNegatives));
                positives += weight;
                tiedPositives += weight;
            }
            else
            {
                area += weight * (0.5 * tiedPositives);
                negatives += weight;
                tiedNegatives += weight;
            }
        }

        return positives > 0 && negatives > 0 ? area / (positives * negatives) : null;
    }
}
