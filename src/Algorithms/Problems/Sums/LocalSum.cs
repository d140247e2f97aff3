using System.Numerics.Tensors;

namespace Composable;

/// <summary>A sum over rows that are in memory. Several threads may use it at once.</summary>
internal abstract class LocalSum<T>(RowTerms<T> terms) : LossSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public RowTerms<T> Terms { get; private set; } = terms;

    /// <summary>Sums that are used one after another can share their memory.</summary>
    public ScratchPool<T> Pool { get; set; } = new();

    public abstract int Outputs { get; }

    public override int MarginCount(Batch<T> batch) => checked(Outputs * RowsOf(batch).Count);

    public override void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins)
    {
        foreach (int row in batch.Rows)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Terms.Matrix.Rows, nameof(batch));

        Run(batch, new MarginWork<T>(Terms, vector, margins, Outputs), []);
    }

    public override void RowWeights(bool timesSquaredNorm, Span<T> weights)
    {
        weights.Fill(T.One);
        if (timesSquaredNorm)
        {
            Terms.Matrix.SquaredNorms(RowsOf(default), weights);
            TensorPrimitives.Add(weights, Terms.HasIntercept ? T.One : T.Zero, weights);
        }

        if (Terms.Weights is not null)
            Vectors.Multiply<T>(weights, Terms.Weights, 1, weights);
    }

    public override void AddSupport(ReadOnlySpan<int> rows, Span<T> marks)
    {
        foreach (int row in rows)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Terms.Matrix.Rows, nameof(rows));
            Terms.Matrix.AccumulateSquares(new RowSet(row, 1), [T.One], marks);
        }
    }

    public override bool HasFadingRows(ReadOnlySpan<T> point, ReadOnlySpan<T> stepped) => FindFading(point, stepped, null) > 0;

    public override LocalSum<T> WithoutFadingRows(T[] point, T[] stepped)
    {
        var copy = (LocalSum<T>)MemberwiseClone();
        copy.Terms = Terms with { Weights = new T[Terms.Matrix.Rows] };
        FindFading(point, stepped, copy.Terms.Weights);
        return copy;
    }

    /// <summary>Counts the fading rows, and writes each row's weight or else 0 for those.</summary>
    protected abstract double FindFading(ReadOnlySpan<T> point, ReadOnlySpan<T> stepped, T[]? keptWeights);

    protected RowSet RowsOf(Batch<T> batch) => batch.IsWhole ? new RowSet(0, Terms.Matrix.Rows) : new RowSet(batch.Rows);

    protected double Run<TWork>(scoped Batch<T> batch, scoped TWork work, scoped Span<T> sums, bool readsMatrix = true)
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        using var lease = Pool.Rent();
        return lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, sums, readsMatrix, Outputs);
    }
}
