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
}
