namespace Composable;

/// <summary>A least-squares objective whose value and gradient include a smooth term beside the squares.</summary>
public interface ISmoothPenalty<T> : IObjective<T>
{
    /// <summary>Overwrites <paramref name="product"/> with that term's Hessian at the point times the direction.</summary>
    void MultiplyPenaltyHessian(ReadOnlySpan<T> point, ReadOnlySpan<T> direction, Span<T> product);
}
