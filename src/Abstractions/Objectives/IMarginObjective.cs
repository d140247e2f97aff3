namespace Composable;

/// <summary>
/// A finite sum whose terms see the point only through margins that are linear in it, plus a quadratic penalty. Along a line the
/// margins move linearly, so a trial step needs no pass over the data.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IMarginObjective<T> : IFiniteSum<T>
{
    /// <summary>How many margins a batch has. The whole objective has the most.</summary>
    int MarginCount(Batch<T> batch);

    /// <summary>Writes the margins of the batch, for a point or a direction.</summary>
    void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins);

    /// <summary>The loss at margins + length·changes, without the penalty, and its derivative in the length.</summary>
    (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length);

    /// <summary>The form uᵀPv of the penalty ½xᵀPx.</summary>
    double PenaltyProduct(ReadOnlySpan<T> left, ReadOnlySpan<T> right);

    /// <summary>The value and gradient at a point whose margins are known.</summary>
    T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> gradient);
}
