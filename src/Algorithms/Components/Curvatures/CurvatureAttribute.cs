namespace Composable;

/// <summary>
/// The settings of every way to measure Y = ∇²f_T·D. They choose the rows T, and apply only if the estimator draws
/// batches.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class CurvatureAttribute : Attribute
{
    /// <summary>
    /// The rows in an independent Hessian batch. By default the gradient batch's size times the steps between sketches;
    /// with SVRG, whose batches are large, a half or the whole of one batch.
    /// </summary>
    [Setting(0, AtLeast = 1, Option = "HessianBatchSize")]
    public int BatchSize { get; set; }

    /// <summary>Whether to use the step's gradient batch in place of an independent one.</summary>
    [Setting(false, Option = "ShareBatch")]
    public bool ShareBatch { get; set; }
}
