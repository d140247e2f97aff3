namespace Composable.Authoring;

/// <summary>A projection onto a sketched system, whose correction can be added to more than one iterate.</summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("a projection")]
public interface IProjection<T> : ISketchUser
{
    /// <summary>A squared size of the latest correction, whose mean falls as the error does.</summary>
    double Misfit { get; }

    /// <summary>Adds <paramref name="factor"/> times the latest correction to <paramref name="target"/>.</summary>
    void AddCorrection(Span<T> target, double factor);
}

/// <summary>
/// A sketch whose blocks of coordinates come back, so that their factors can be kept. An epoch visits each coordinate once, and the
/// sketch sets its length.
/// </summary>
[Contract("a sketch that repeats its blocks")]
public interface IPartitionSketch
{
    /// <summary>A count that rises, at <see cref="Stage.Prepare"/>, whenever the blocks are replaced by others.</summary>
    int Round { get; }

    /// <summary>The most blocks that this round may have.</summary>
    int BlockCount { get; }

    /// <summary>The coordinates in the largest of them.</summary>
    int BlockSize { get; }

    /// <summary>Which of the round's blocks this step takes, counted from 0.</summary>
    int BlockIndex { get; }

    /// <summary>That block's coordinates, all distinct.</summary>
    ReadOnlySpan<int> Coordinates { get; }
}

/// <summary>
/// A projection onto blocks of coordinates that keeps the residual up to date. A hook at <see cref="Stage.Select"/> may replace the
/// epoch's step, if it sets the point and the product to match. Each vector is laid out as the point is.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("a projection that keeps its residual")]
public interface IBlockProjection<T>
{
    /// <summary>b − A·x at the anchor.</summary>
    ReadOnlySpan<T> Residual { get; }

    /// <summary>The sum of this epoch's corrections, which leads from the anchor to the point.</summary>
    Span<T> Correction { get; }

    /// <summary>A times <see cref="Correction"/>.</summary>
    Span<T> Product { get; }
}
