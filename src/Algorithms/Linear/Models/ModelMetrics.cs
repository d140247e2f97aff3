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

        if (!rows.Any(row => Array.BinarySearch(classes, Label(row)) >= 0))
            return new();

        return new()
        {
            Accuracy = Mean(row => predictions[row].To<T>() == data.LabelArray[row] ? 1 : 0),
            LogLoss = model.HasProbabilities ? Mean(RowLogLoss) : null,
            Auc = classes.Length == 2 ? AreaUnderCurve(ByScore()) : null,
        };

        double Score(int row) => margins[^1][row] - (margins.Length == 2 ? margins[0][row] : 0);

        IEnumerable<(double, double, bool)> ByScore()
        {
            int[] sorted = [.. rows];
            double[] scores = Array.ConvertAll(sorted, Score);
            Array.Sort(scores, sorted);
            return sorted.Select((row, place) => (scores[place], Weight(row), Label(row) == classes[1]));
        }

        double RowLogLoss(int row) =>
            Array.BinarySearch(classes, Label(row)) is >= 0 and var own ? LogLossOf(margins, row, own) : double.PositiveInfinity;
    }

    private static double LogLossOf(double[][] margins, int row, int own)
    {
        if (margins is [var only])
        {
            double against = own == 1 ? -only[row] : only[row];
            return Math.Max(0, against) + Math.Log(1 + Math.Exp(-Math.Abs(against)));
        }

        double top = double.NegativeInfinity, total = 0;
        foreach (double[] output in margins)
            top = Math.Max(top, output[row]);

        foreach (double[] output in margins)
            total += Math.Exp(output[row] - top);

        return top - margins[own][row] + Math.Log(total);
    }

    /// <summary>The rows come in the order of their scores.</summary>
    private static double? AreaUnderCurve(IEnumerable<(double Score, double Weight, bool IsPositive)> rows)
    {
        double area = 0, positives = 0, negatives = 0, tiedPositives = 0, tiedNegatives = 0, last = double.NaN;
        foreach (var (score, weight, isPositive) in rows)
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
