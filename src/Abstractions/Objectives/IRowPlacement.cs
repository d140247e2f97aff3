namespace Composable;

/// <summary>Where the rows of a finite sum are.</summary>
public enum RowPlacement
{
    /// <summary>In this process's memory.</summary>
    Memory,

    /// <summary>Shared out among processes, so that each evaluation ends in a message.</summary>
    Sharded,

    /// <summary>Read again for each pass, so that only the whole sum can be evaluated.</summary>
    Streamed,
}

/// <summary>A finite sum whose rows may not all be at hand. Solvers take those of any other sum to be in memory.</summary>
public interface IRowPlacement
{
    /// <summary>Where the rows are.</summary>
    RowPlacement Placement { get; }
}
