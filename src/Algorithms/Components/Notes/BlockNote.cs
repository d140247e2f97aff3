namespace Composable.Authoring;

/// <summary>
/// The sizes that a projection onto blocks asks of the sketch and the deflation, from <see cref="Stage.Prepare"/> on. They may grow from
/// one epoch to the next. All are 0 if it asks for none.
/// </summary>
public readonly struct BlockNote
{
    /// <summary>The most coordinates in a block.</summary>
    public int BlockSize { get; init; }

    /// <summary>The partitions that are to take turns.</summary>
    public int Partitions { get; init; }

    /// <summary>The rank of the <see cref="LowRankPart{T}"/>.</summary>
    public int Rank { get; init; }
}
