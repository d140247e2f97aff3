namespace Composable;

/// <summary>Holds a model's predictions against some rows' labels. A row of weight 0 plays no part, whatever its label.</summary>
internal sealed class Scoring<T>(LinearModel model, Dataset<T> data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[][] _margins = model.Margins(data.Features);
    private readonly T[] _labels = data.LabelArray;
    private readonly T[]? _weights = data.WeightArray;
    private readonly double _totalWeight = data.Summary.Weight;

    public ModelMetrics Metrics() => model.Classes.Count == 0 ? OfAmounts() : OfClasses();

    private double Weight(int row) => _weights is null ? 1 : _weights[row].ToDouble();

    private ModelMetrics OfAmounts()
    {
        double sum = 0, least = double.PositiveInfinity, greatest = double.NegativeInfinity;
        for (int row = 0; row < _labels.Length; row++)
        {
            double weight = Weight(row), label = _labels[row].ToDouble();
            if (weight == 0)
                continue;

            sum += weight * label;
            least = Math.Min(least, label);
            greatest = Math.Max(greatest, label);
        }

        double[] predictions = model.Predict(_margins);
        double mean = sum / _totalWeight, errors = 0, deviations = 0;
        for (int row = 0; row < _labels.Length; row++)
        {
            double weight = Weight(row), label = _labels[row].ToDouble();
            if (weight == 0)
                continue;

            double error = predictions[row] - label, deviation = label - mean;
            errors += weight * error * error;
            deviations += weight * deviation * deviation;
        }

        return new() { Rmse = Math.Sqrt(errors / _totalWeight), RSquared = least < greatest ? 1 - (errors / deviations) : null };
    }

    private ModelMetrics OfClasses()
    {
        T[] classes = [.. model.Classes.Select(static label => label.To<T>())];
        double[] predictions = model.Predict(_margins);
        double hits = 0, losses = 0;
        bool isAnyKnown = false, hasProbabilities = model.HasProbabilities;
        for (int row = 0; row < _labels.Length; row++)
        {
            double weight = Weight(row);
            if (weight == 0)
                continue;

            int own = classes.AsSpan().BinarySearch(_labels[row]);
            isAnyKnown |= own >= 0;
            hits += predictions[row].To<T>() == _labels[row] ? weight : 0;
            if (hasProbabilities)
                losses += own < 0 ? double.PositiveInfinity : weight * LogLoss(row, own);
        }

        return !isAnyKnown ? new() : new()
        {
            Accuracy = hits / _totalWeight,
            LogLoss = hasProbabilities ? losses / _totalWeight : null,
            Auc = classes is [_, var positive] ? AreaUnderCurve(positive) : null,
        };
    }

    private double LogLoss(int row, int own)
    {
        if (_margins is [var only])
        {
            double against = own == 1 ? -only[row] : only[row];
            return Math.Max(0, against) + Math.Log(1 + Math.Exp(-Math.Abs(against)));
        }

        double top = double.NegativeInfinity, total = 0;
        foreach (double[] output in _margins)
            top = Math.Max(top, output[row]);

        foreach (double[] output in _margins)
            total += Math.Exp(output[row] - top);

        return top - _margins[own][row] + Math.Log(total);
    }

    /// <summary>Each positive row counts the negative ones that score below it, and half of those that tie with it.</summary>
    private double? AreaUnderCurve(T positive)
    {
        var (positives, positiveWeights) = SortedScores(positive, arePositive: true);
        var (negatives, negativeWeights) = SortedScores(positive, arePositive: false);
        if (positives.Length == 0 || negatives.Length == 0)
            return null;

        double area = 0, below = 0, belowOrTied = 0;
        for (int place = 0, lower = 0, upper = 0; place < positives.Length; place++)
        {
            for (; lower < negatives.Length && negatives[lower] < positives[place]; lower++)
                below += negativeWeights?[lower] ?? 1;

            for (; upper < negatives.Length && negatives[upper] <= positives[place]; upper++)
                belowOrTied += negativeWeights?[upper] ?? 1;

            area += (positiveWeights?[place] ?? 1) * (below + belowOrTied) / 2;
        }

        return area / ((positiveWeights?.Sum() ?? positives.Length) * (negativeWeights?.Sum() ?? negatives.Length));
    }

    /// <summary>The weights are null if all are 1, so that only the scores have to be sorted.</summary>
    private (double[] Scores, double[]? Weights) SortedScores(T positive, bool arePositive)
    {
        List<double> scores = [];
        List<double>? weights = _weights is null ? null : [];
        for (int row = 0; row < _labels.Length; row++)
        {
            if (Weight(row) == 0 || (_labels[row] == positive) != arePositive)
                continue;

            scores.Add(_margins[^1][row] - (_margins.Length == 2 ? _margins[0][row] : 0));
            weights?.Add(Weight(row));
        }

        var sorted = (Scores: scores.ToArray(), Weights: weights?.ToArray());
        Array.Sort(sorted.Scores, sorted.Weights);
        return sorted;
    }
}
