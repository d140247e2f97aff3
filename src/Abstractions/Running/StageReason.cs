namespace Composable;

/// <summary>Why a stage of a <see cref="Cascade"/> ran.</summary>
public enum StageReason
{
    /// <summary>It was the first.</summary>
    First,

    /// <summary>The stage before had used up its share of the budget.</summary>
    Slow,

    /// <summary>The stage before had stalled or diverged, so a low value of its own is not to be trusted.</summary>
    Failed,

    /// <summary>Another start or other settings might find a lower point.</summary>
    Alternative,

    /// <summary>
    /// It goes on from the stage before with a finer method or a changed function, such as the next round of multipliers. Its
    /// value need not be comparable with the earlier ones.
    /// </summary>
    Refinement,
}
