namespace Composable;

/// <summary>A reason to look at a point more closely than its gradient allows.</summary>
internal enum Occasion
{
    None,

    /// <summary>The value has vanished with the gradient, so no Newton step is needed and the point has only to be confirmed.</summary>
    Converged,

    /// <summary>Each partial derivative is small, both outright and beside the largest that it has been.</summary>
    GradientMet,

    /// <summary>The gradient is small without having fallen: the start was optimal, or the units are tiny.</summary>
    LooksOptimal,

    /// <summary>A search has failed, or rounding has hidden all progress for long.</summary>
    Stuck,

    /// <summary>The run has taken many passes for its number of variables.</summary>
    Slow,
}
