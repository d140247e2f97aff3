namespace Composable;

/// <summary>The groups of variables that a probe moves together. One that its bounds fix is in none.</summary>
[Flags]
internal enum Role : byte
{
    None = 0,

    /// <summary>No slope presses it against a wall.</summary>
    Free = 1,

    /// <summary>A slope does.</summary>
    Held = 2,

    /// <summary>Free, and with neither slope nor curvature.</summary>
    Idle = 4,

    /// <summary>Free, and with curvature.</summary>
    Curved = 8,

    /// <summary>Curved, and at 0 or never pushed off its start, as a factor is whose partner is 0.</summary>
    Still = 16,

    /// <summary>Curved, and as large as another variable, as those of two like parts are that started alike.</summary>
    Tied = 32,
}
