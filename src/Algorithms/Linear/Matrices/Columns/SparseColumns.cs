namespace Composable;

/// <summary>The columns of a sparse matrix, which are the rows of its transpose.</summary>
internal sealed class SparseColumns<T, TRow, TStored>(int[] starts, TRow[] rows, TStored[] values) : ColumnStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRow : unmanaged, IBinaryInteger<TRow>
    where TStored : unmanaged
{
    private readonly SparseMatrix<T, TRow, TStored> _transpose = new(starts, rows, values, 0);

    public override double Cost(int column) => Storage.SparseEntryCost * _transpose.RowLength(column);

    public override T Product(int column, ReadOnlySpan<T> vector) => _transpose.MultiplyOne<Plain>(column, vector);

    public override T Squares(int column, ReadOnlySpan<T> scales) => _transpose.MultiplyOne<Squared>(column, scales);

    public override void Add(int column, T factor, ReadOnlySpan<T> scales, Span<T> vector)
    {
        if (scales.IsEmpty)
            _transpose.AccumulateOne(column, factor, vector);
        else
            _transpose.AccumulateScaled(column, factor, scales, vector);
    }
}
