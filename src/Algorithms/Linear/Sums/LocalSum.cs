using System.Numerics.Tensors;

namespace Composable;

/// <summary>A sum over rows that are in memory. Several threads may use it at once.</summary>
internal abstract class LocalSum<T>(RowTerms<T> terms) : LossSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public RowTerms<T> Terms { get; } = terms;

    /// <summary>Sums that are used one after another can share their memory.</summary>
    public ScratchPool<T> Pool { get; set; } = new();

    public abstract int Outputs { get; }

    public override int MarginCount(Batch<T> batch) => checked(Outputs * RowsOf(batch).Count);

    public override void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins)
    {
        foreach (int row in batch.Rows)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Terms.Matrix.Rows, nameof(batch));

        using var lease = Pool.Rent();
        var layout = LayoutFor(batch);
        var work = new MarginWork<T>(Terms, layout, new PackedBlocks<T>(layout, vector, [], lease.Scratch).Vectors, margins);
        lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, [], weight: Outputs);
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

    public override double Run(IRowPass<T> pass, Span<T> sums) => Run(default, new PassWork(Terms, pass), sums);

    public override void Collect(IRowCollector<T> collector, Span<double> sums) => collector.Add(Terms, 0, sums);

    /// <summary>The layout for a block with a vector for each output.</summary>
    protected BlockLayout LayoutFor(Batch<T> batch) => BlockLayout.For(Terms.Matrix, RowsOf(batch).Count, Outputs, Terms.Width);

    protected RowSet RowsOf(Batch<T> batch) => batch.IsWhole ? new RowSet(0, Terms.Matrix.Rows) : new RowSet(batch.Rows);

    protected double Run<TWork>(scoped Batch<T> batch, scoped TWork work, scoped Span<T> sums, bool readsMatrix = true)
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        using var lease = Pool.Rent();
        return lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, sums, readsMatrix, Outputs);
    }

    private readonly struct PassWork(RowTerms<T> terms, IRowPass<T> pass) : ITileWork<T>
    {
        public double Run(scoped RowSet rows, int offset, scoped Span<T> sums) => pass.Run(terms, rows, sums);
    }
}
