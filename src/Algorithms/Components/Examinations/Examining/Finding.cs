namespace Composable;

/// <summary>What a Newton step found out about a point. A later finding overrides an earlier one.</summary>
internal enum Finding
{
    /// <summary>A clear decrease was promised, and none was found.</summary>
    Unexplained,

    /// <summary>The decrease that was promised is beyond the tolerance, but rounding may hide it.</summary>
    Rounding,

    /// <summary>No decrease was found, and the step to the model's minimum is within the tolerance.</summary>
    Resolved,

    /// <summary>Nothing is left to gain.</summary>
    Minimum,

    /// <summary>The point has moved, so little that one more step should settle it.</summary>
    Polished,

    /// <summary>The point has moved.</summary>
    Improved,
}
