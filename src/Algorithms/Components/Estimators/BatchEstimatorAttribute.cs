namespace Composable;

/// <summary>The settings of every estimator that draws batches of rows.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class BatchEstimatorAttribute : Attribute
{
    /// <summary>The rows in a batch. By default √n of the n rows.</summary>
    [Setting(0, AtLeast = 1, Option = "BatchSize")]
    public int BatchSize { get; set; }

    /// <summary>The steps between evaluations of the whole objective. By default as many as visit n rows.</summary>
    [Setting(0, AtLeast = 1, Option = "EpochLength")]
    public int EpochLength { get; set; }
}
