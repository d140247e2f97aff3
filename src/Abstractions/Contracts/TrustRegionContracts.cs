namespace Composable.Authoring;

/// <summary>
/// A metric whose direction minimises a quadratic model within the radius of the <see cref="TrustRegionNote"/>, and within any
/// bounds. It writes there what the model expects of that step.
/// </summary>
[Contract("a metric that minimises a model within a radius")]
public interface IModelMetric;

/// <summary>A metric that can say how far the anchor is from the minimum of the linearised residuals.</summary>
[Contract("a metric that solves the linearised least-squares problem")]
public interface ILinearizedMetric<T>
    where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
{
    /// <summary>Describes the full Gauss-Newton step from the anchor, within any bounds.</summary>
    GaussNewtonStep Describe(ref SolverState<T> state);
}

/// <summary>The full step to the minimum of the linearised residuals.</summary>
/// <param name="Gain">The decrease of the value that it promises. Infinite if it is not known.</param>
/// <param name="LargestShare">The largest share of its own size by which it moves a variable.</param>
/// <param name="Share">Its length as a share of the point's, with each variable scaled by its column of the Jacobian.</param>
/// <param name="IsDetermined">Whether the residuals determine every variable that is free to move.</param>
public readonly record struct GaussNewtonStep(double Gain, double LargestShare, double Share, bool IsDetermined)
{
    /// <summary>Whether the last such step that was tried gained little of its promise, or nothing.</summary>
    public bool HasFailed { get; init; }
}

/// <summary>What a trust region and an <see cref="IModelMetric"/> tell each other, through <see cref="SolverState{T}.Shared"/>.</summary>
public record struct TrustRegionNote
{
    /// <summary>The first radius as a multiple of the point's length. It is 0 if the step is not a trust region.</summary>
    public double FirstShare { get; set; }

    /// <summary>The longest step that is trusted, in the metric's own norm. It is 0 until the metric has begun it.</summary>
    public double Radius { get; set; }

    /// <summary>The length of the direction in that norm.</summary>
    public double Length { get; set; }

    /// <summary>The decrease of the value that the model expects of the direction.</summary>
    public double Gain { get; set; }

    /// <summary>The share of that decrease which the last step has gained.</summary>
    public double Ratio { get; set; }

    /// <summary>Begins the radius from the point's length in the metric's norm, unless it is known. A length of 0 sets no limit.</summary>
    public void Begin(double pointLength)
    {
        if (FirstShare == 0 || Radius == 0)
            Radius = FirstShare * pointLength > 0 ? FirstShare * pointLength : double.PositiveInfinity;
    }
}
