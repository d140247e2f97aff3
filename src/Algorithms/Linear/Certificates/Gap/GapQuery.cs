namespace Composable;

/// <summary>The question whether a point's value is at most a target above the minimum.</summary>
internal readonly ref struct GapQuery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public required PenalisedSum<T> Problem { get; init; }

    public required ReadOnlySpan<T> Point { get; init; }

    /// <summary>The objective at the point, with any L1 penalty.</summary>
    public required double Value { get; init; }

    /// <summary>The gradient at the point, without any L1 penalty.</summary>
    public ReadOnlySpan<T> Gradient { get; init; }

    public required Constraints<T> Constraints { get; init; }

    public required double Target { get; init; }

    public PenaltyGap<T> NewPenaltyGap() => new(Point, Value, Constraints, Problem.IsTame);
}
