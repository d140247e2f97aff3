using System.Runtime.CompilerServices;

namespace Composable;

// Where the rows are, what they cost, and each of them by itself.
public sealed partial class LinearProblem<T> : IQuadraticRows<T>, IKeptSlopes<T>, IRowPlacement, IRowCost, ISharedObjective
{
    /// <summary>What a loss and the bookkeeping of one output of a row take, in multiply-adds.</summary>
    private const double LossCost = 20;

    int ILinearPredictor<T>.Outputs => _shape.Outputs;

    double ILinearPredictor<T>.MostCurvature => Sum.MostCurvature;

    RowPlacement IRowPlacement.Placement =>
        IsStreamed ? RowPlacement.Streamed : Data is ShardedData<T> ? RowPlacement.Sharded : RowPlacement.Memory;

    StopBallot? ISharedObjective.Ballot => (Data as ShardedData<T>)?.Shards.Ballot;

    double IRowCost.RowCost => _shape.Outputs * (LossCost + (2 * Math.Min(_shape.Columns, Storage.SparseEntryCost * _entries / Rows)));

    bool IQuadraticRows<T>.AreRowsQuadratic => HasQuadraticRows;

    /// <summary>Whether the rows are in this process's memory and have one output.</summary>
    internal bool HasSingleRows => Sum is ScalarSum<T>;

    internal bool HasQuadraticRows => HasSingleRows && RowModel is QuadraticRows<T>;

    internal ScalarSum<T> SingleRows
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Sum as ScalarSum<T> ?? RefuseSingleRows();
    }

    T ILinearRows<T>.RowProduct(int row, ReadOnlySpan<T> vector) => MatrixFor(row, vector.Length).MultiplyOne(row, vector);

    (T First, T Second) ILinearRows<T>.RowProducts(int row, ReadOnlySpan<T> first, ReadOnlySpan<T> second) =>
        MatrixFor(row, Math.Min(first.Length, second.Length)).MultiplyTwo(row, first, second);

    void ILinearRows<T>.AddRow(int row, T factor, Span<T> vector) => MatrixFor(row, vector.Length).AccumulateOne(row, factor, vector);

    void ILinearRows<T>.AddRow(int row, T firstFactor, Span<T> first, T secondFactor, Span<T> second) =>
        MatrixFor(row, Math.Min(first.Length, second.Length)).AccumulateTwo(row, firstFactor, first, secondFactor, second);

    T ILinearRows<T>.RowSlope(int row, T output) => SingleRows.Terms.Slope(row, output);

    void ILinearRows<T>.Prefetch(int row)
    {
        MatrixFor(row, Dimension).Prefetch(row);
        Simd.Prefetch(ref SingleRows.Terms.Targets[row]);
    }

    QuadraticTerm IQuadraticRows<T>.RowTerm(int row) => RowModel is QuadraticRows<T> model
        ? model.Term(SingleRows.Terms.Targets[row].ToDouble(), SingleRows.Terms.Weights?[row].ToDouble() ?? 1)
        : throw new NotSupportedException($"The loss {LossName} is not quadratic.");

    T IQuadraticRows<T>.SquaredRowNorm(int row) => ((IStoredRows<T>)SingleRows.Terms.Matrix).SquaredRowNorm(row);

    T IKeptSlopes<T>.EvaluateWithSlopes(ReadOnlySpan<T> point, Span<T> gradient, Span<T> slopes)
    {
        CheckLength(slopes.Length, Rows, nameof(slopes));
        double penalty = EvaluatePenalty(point, gradient);
        double loss = SingleRows.AddGradientKeepingSlopes(UnlessZero(point), slopes, gradient);
        return (penalty + loss).To<T>();
    }

    void IKeptSlopes<T>.AddGradientChange(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> slopes, Span<T> sums)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(slopes.Length, Rows, nameof(slopes));
        CheckLength(sums.Length, Dimension, nameof(sums));
        SingleRows.AddGradientChange(point, batch, slopes, sums);
    }

    private static ScalarSum<T> RefuseSingleRows() =>
        throw new NotSupportedException("Single rows can be read only if they are in this process's memory and have one output.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DataMatrix<T> MatrixFor(int row, int vectorLength)
    {
        var matrix = SingleRows.Terms.Matrix;
        matrix.CheckRow(row, vectorLength);
        return matrix;
    }
}
