using System.Runtime.InteropServices;

namespace Composable;

// Values and gradients: the sum's, with the penalty on top.
public sealed partial class LinearProblem<T> : IMarginObjective<T>, IL1Penalty<T>, IRowWeights<T>
{
    bool IL1Penalty<T>.HasL1Penalty => L1 > 0;

    /// <summary>Lets the problems of a path share an evaluation. Only one thread may use such a problem.</summary>
    internal LastEvaluation<T>? LastEvaluation { get; set; }

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => Evaluate(point, default, [], gradient);

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient) => Evaluate(point, batch, [], gradient);

    T IMarginObjective<T>.Evaluate(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> gradient)
    {
        CheckLength(margins.Length, Sum.MarginCount(batch), nameof(margins));
        return Evaluate(point, batch, margins, gradient);
    }

    int IMarginObjective<T>.MarginCount(Batch<T> batch) => Sum.MarginCount(batch);

    void IMarginObjective<T>.Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins)
    {
        CheckLength(vector.Length, Dimension, nameof(vector));
        CheckLength(margins.Length, Sum.MarginCount(batch), nameof(margins));
        Sum.Margins(UnlessZero(vector), batch, margins);
    }

    (double Value, double Slope) IMarginObjective<T>.LossAlong(
        Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length)
    {
        CheckLength(margins.Length, Sum.MarginCount(batch), nameof(margins));
        CheckLength(changes.Length, margins.Length, nameof(changes));
        return Sum.LossAlong(batch, margins, changes, length);
    }

    double IMarginObjective<T>.PenaltyProduct(ReadOnlySpan<T> left, ReadOnlySpan<T> right) =>
        L2 == 0 ? 0 : L2 * _shape.WeightProduct(left, right);

    void IL1Penalty<T>.L1Weights(Span<T> weights) => FillWeights(weights, L1);

    void IRowWeights<T>.RowWeights(Span<T> weights)
    {
        CheckLength(weights.Length, Rows, nameof(weights));
        Sum.RowWeights(timesSquaredNorm: false, weights);
    }

    /// <summary>A variable's L2 penalty: 0 for an intercept.</summary>
    internal double L2Of(int variable) => _shape.IsIntercept(variable) ? 0 : L2;

    /// <summary>Writes a number for each weight, and 0 for each intercept.</summary>
    internal void FillWeights(Span<T> vector, double value)
    {
        CheckLength(vector.Length, Dimension, nameof(vector));
        vector.Fill(value.To<T>());
        ClearIntercepts(vector);
    }

    /// <summary>Most runs start at zero, where half of a sweep can be skipped.</summary>
    private static ReadOnlySpan<T> UnlessZero(ReadOnlySpan<T> point) =>
        MemoryMarshal.AsBytes(point).ContainsAnyExcept((byte)0) ? point : [];

    private T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> gradient)
    {
        double penalty = EvaluatePenalty(point, gradient);
        double loss = LastEvaluation is not null && batch.IsWhole && margins.IsEmpty
            ? LastEvaluation.AddGradient(Sum, point, gradient)
            : Sum.AddGradient(UnlessZero(point), batch, margins, gradient);
        return (penalty + loss).To<T>();
    }

    private double EvaluatePenalty(ReadOnlySpan<T> point, Span<T> gradient)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(gradient.Length, Dimension, nameof(gradient));
        WritePenaltyGradients(point, gradient);
        return L2 == 0 ? 0 : 0.5 * L2 * _shape.WeightProduct(point, point);
    }

    private void WritePenaltyGradients(ReadOnlySpan<T> points, Span<T> gradients)
    {
        Vectors.Scale(points, L2, gradients);
        ClearIntercepts(gradients);
    }

    private void ClearIntercepts(Span<T> vectors)
    {
        for (int at = _shape.Columns; HasIntercept && at < vectors.Length; at += _shape.Width)
            vectors[at] = T.Zero;
    }
}
