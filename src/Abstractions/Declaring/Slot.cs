namespace Composable.Authoring;

/// <summary>
/// The places in a solver that hold one component each. Within a stage, hooks run in the order of these values.
/// </summary>
public enum Slot
{
    /// <summary>How an L1 penalty and bounds are honoured.</summary>
    Constraint = 50,

    /// <summary>Where the gradient of each step comes from.</summary>
    Estimator = 100,

    /// <summary>How the rows of a batch are drawn.</summary>
    Sampling = 200,

    /// <summary>The directions D along which curvature is learnt.</summary>
    Sketch = 300,

    /// <summary>How Y = ∇²f·D is measured.</summary>
    Curvature = 400,

    /// <summary>The matrix H₀ that the metric starts from.</summary>
    InitialMetric = 500,

    /// <summary>The matrix H in x ← x − η·H·g, and how it learns from D and Y.</summary>
    Metric = 600,

    /// <summary>For a linear system, the pivots of a <c>LowRankPart</c>. Their equations are solved exactly, and the steps face the rest.</summary>
    Deflation = 615,

    /// <summary>For a linear system or an inverse, the equations that each step satisfies.</summary>
    Projection = 630,

    /// <summary>Momentum for a projection.</summary>
    Acceleration = 660,

    /// <summary>The length η of each step.</summary>
    Step = 700,

    /// <summary>Which point of an epoch the next one starts from.</summary>
    Selection = 800,

    /// <summary>The test for convergence.</summary>
    Stopping = 900,

    /// <summary>What settles the stopping test's doubts, and confirms its verdict.</summary>
    Examination = 950,
}
