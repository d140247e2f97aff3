namespace Composable;

// The two halves of a sweep, for a line search between them.
public sealed partial class LinearProblem<T> : IMarginObjective<T>
{
    /// <inheritdoc/>
    public void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins)
    {
        CheckLength(vector.Length, Dimension, nameof(vector));
        CheckLength(margins.Length, RowsOf(batch).Count, nameof(margins));
        foreach (int row in batch.Rows)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(batch));

        Run(batch, new MarginWork<T>(Terms, UnlessZero(vector), margins), []);
    }

    /// <inheritdoc/>
    public (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length)
    {
        CheckLength(margins.Length, RowsOf(batch).Count, nameof(margins));
        CheckLength(changes.Length, margins.Length, nameof(changes));
        Span<T> slope = [T.Zero];
        var scratch = RentScratch();
        double value = scratch.Sweep.Run(Data.Features, RowsOf(batch), new LineWork<T>(Terms, batch.Weights, margins, changes, length), slope, readsMatrix: false);
        _spareScratch = scratch;
        return (value, slope[0].ToDouble());
    }

    /// <inheritdoc/>
    public double PenaltyProduct(ReadOnlySpan<T> left, ReadOnlySpan<T> right) => L2 == 0 ? 0 : L2 * Vectors.Dot(left[..Data.Columns], right[..Data.Columns]);

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> gradient)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(gradient.Length, Dimension, nameof(gradient));
        CheckLength(margins.Length, margins.IsEmpty ? 0 : RowsOf(batch).Count, nameof(margins));
        WritePenaltyGradient(point, gradient);
        return ((0.5 * PenaltyProduct(point, point)) + Run(batch, new GradientWork<T>(Terms, UnlessZero(point), batch.Weights, margins), gradient)).To<T>();
    }
}
