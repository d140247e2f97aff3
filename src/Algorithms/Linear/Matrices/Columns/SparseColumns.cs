using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>The columns of a sparse matrix, which are the rows of its transpose.</summary>
internal sealed unsafe class SparseColumns<T, TRow, TStored>(int[] starts, TRow[] rows, TStored[] values) : ColumnStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TRow : unmanaged, IBinaryInteger<TRow>
    where TStored : unmanaged
{
    private readonly SparseMatrix<T, TRow, TStored> _transpose = new(starts, rows, values, 0);

    public override double Cost(int column) => Storage.SparseEntryCost * _transpose.RowLength(column);

    public override T Product(int column, ReadOnlySpan<T> vector)
    {
        Span<T> product = [T.Zero];
        _transpose.Multiply(new RowSet(column, 1), vector, product);
        return product[0];
    }

    [MethodImpl(Compile.OutOfLine)]
    public override T Squares(int column, ReadOnlySpan<T> scales)
    {
        if (typeof(TStored) == typeof(One))
            return Product(column, scales);

        fixed (TRow* row = rows)
        fixed (TStored* value = values)
        fixed (T* by = scales)
        {
            T sum = T.Zero;
            for (nint entry = starts[column], end = starts[column + 1]; entry < end; entry++)
                sum += Squared.Map(Storage.Read<TStored, T>(value, entry)) * by[nint.CreateTruncating(row[entry])];

            return sum;
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    public override void Add(int column, T factor, ReadOnlySpan<T> scales, Span<T> vector)
    {
        if (scales.IsEmpty)
        {
            _transpose.Accumulate(new RowSet(column, 1), [factor], vector);
            return;
        }

        fixed (TRow* row = rows)
        fixed (TStored* value = values)
        fixed (T* by = scales, v = vector)
        {
            for (nint entry = starts[column], end = starts[column + 1]; entry < end; entry++)
            {
                nint i = nint.CreateTruncating(row[entry]);
                v[i] = T.MultiplyAddEstimate(factor * Storage.Read<TStored, T>(value, entry), by[i], v[i]);
            }
        }
    }
}
