namespace Composable;

/// <summary>The settings of every estimator that draws batches of rows.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class BatchEstimatorAttribute : Attribute
{
    /// <summary>
    /// The rows in a batch. By default √n of the n rows. SVRG with a metric that learns takes from n/256 to n/6, so that
    /// the batch's work balances the metric's.
    /// </summary>
    [Setting(0, AtLeast = 1, Option = "BatchSize")]
    public int BatchSize { get; set; }

    /// <summary>
    /// The steps between evaluations of the whole objective. By default as many as visit n rows. SVRG takes fewer: those
    /// that visit n/4 rows with a metric that learns, and n/2 with single rows of a linear model.
    /// </summary>
    [Setting(0, AtLeast = 1, Option = "EpochLength")]
    public int EpochLength { get; set; }
}
