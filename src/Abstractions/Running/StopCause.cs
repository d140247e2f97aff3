namespace Composable;

/// <summary>What lies behind a <see cref="SolverStatus"/>, for code that would otherwise have to read the message.</summary>
public enum StopCause
{
    /// <summary>The status says all that is known.</summary>
    None,

    /// <summary>The tolerance was met, but the data do not determine every variable.</summary>
    Undetermined,

    /// <summary>The objective falls without bound, or its minimum is at infinity.</summary>
    Unbounded,

    /// <summary>The slope jumps at the point.</summary>
    Kink,

    /// <summary>The values do not change as a slope says.</summary>
    WrongSlope,

    /// <summary>The model's own method gives another value than the generated code, or than it gave before.</summary>
    UnlikeSource,

    /// <summary>No variable changes the value.</summary>
    Flat,

    /// <summary>The solver stores a sparse matrix, and the objective's has too many entries for that.</summary>
    TooDense,
}
