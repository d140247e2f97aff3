namespace Composable.Authoring;

/// <summary>What the estimator and the sampling tell the other components about a step's batch.</summary>
public struct BatchNote
{
    /// <summary>Whether the batch is large enough to balance the work of a learning metric, so that every step can afford a small sketch.</summary>
    public bool IsBalanced { readonly get; set; }

    /// <summary>Whether the batch is drawn from equal stretches of the rows, as a Hessian batch should then be.</summary>
    public bool IsStratified { readonly get; set; }

    /// <summary>
    /// Whether a batch sees most variables too seldom to measure their curvature. The estimator then hands over pairs of its own, with
    /// their products. It sets this only beside an <see cref="IYieldingSketch"/> and an <see cref="IPacingStep"/>.
    /// </summary>
    public bool IsWide { readonly get; set; }
}
