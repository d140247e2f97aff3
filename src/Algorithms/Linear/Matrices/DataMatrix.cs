using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>A read-only matrix, dense or sparse, laid out for sweeps over its rows. Make one with <see cref="DataMatrix"/>.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class DataMatrix<T> : IStoredRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected DataMatrix(int rows, int columns) => (Rows, Columns) = (rows, columns);

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>Whether only the non-zero entries are stored.</summary>
    public abstract bool IsSparse { get; }

    /// <summary>The number of entries that are stored.</summary>
    public abstract long Entries { get; }

    /// <summary>Whether every entry is known to be 0 or 1.</summary>
    internal virtual bool IsBinary => false;

    /// <summary>How many rows to take at a time so that they are still in the cache when a sweep comes back to them.</summary>
    internal abstract int TileRows { get; }

    /// <summary>The columns. They are copied when first asked for, and then serve every fit of a path or a cross-validation.</summary>
    internal ColumnStore<T> ByColumns => field ??= CreateColumns();

    /// <summary>Writes a row, zeros included.</summary>
    /// <param name="row">The row, counted from 0.</param>
    /// <param name="destination">Room for <see cref="Columns"/> values.</param>
    public void CopyRow(int row, Span<T> destination)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, Columns, nameof(destination));
        destination[..Columns].Clear();
        AccumulateOne(row, T.One, destination);
    }

    /// <inheritdoc/>
    public void Multiply(ReadOnlySpan<T> vector, Span<T> product)
    {
        CheckLengths(vector.Length, Columns, product.Length, Rows);
        MultiplyShared(new RowSet(0, Rows), vector, product);
    }

    /// <inheritdoc/>
    public void MultiplyTransposed(ReadOnlySpan<T> vector, Span<T> product)
    {
        CheckLengths(vector.Length, Rows, product.Length, Columns);
        product.Clear();
        AccumulateShared(new RowSet(0, Rows), vector, product);
    }

    void IStoredRows<T>.MultiplyRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> vector, Span<T> products)
    {
        CheckRows(rows, vector.Length, products.Length);
        MultiplyShared(new RowSet(rows), vector, products);
    }

    void IStoredRows<T>.AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> vector)
    {
        CheckRows(rows, vector.Length, factors.Length);
        AccumulateShared(new RowSet(rows), factors, vector);
    }

    T IStoredRows<T>.SquaredRowNorm(int row)
    {
        CheckRow(row, Columns);
        Span<T> norm = [T.Zero];
        SquaredNorms(new RowSet(row, 1), norm);
        return norm[0];
    }

    /// <summary>Throws unless the row exists and a vector of this length has room for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckRow(int row, int vectorLength)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        ArgumentOutOfRangeException.ThrowIfLessThan(vectorLength, Columns);
    }

    /// <summary>A copy with only these columns, which are in rising order.</summary>
    internal abstract DataMatrix<T> Select(ReadOnlySpan<int> chosen);

    /// <summary>The columns that have a stored entry, in rising order.</summary>
    internal virtual int[] UsedColumns() => [.. Enumerable.Range(0, Columns)];

    private protected abstract ColumnStore<T> CreateColumns();

    /// <summary>The number of entries stored for a row.</summary>
    internal abstract int RowLength(int row);

    /// <summary>One of a row's stored entries.</summary>
    internal abstract (int Column, T Value) Entry(int row, int index);

    // The kernels trust their callers: rows are in range, and spans are long enough.

    /// <summary>products[k] = (row k)·vector.</summary>
    internal abstract void Multiply(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products);

    /// <summary>sums += Σ factors[k]·(row k).</summary>
    internal abstract void Accumulate(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums);

    /// <summary>sums += Σ factors[k]·(row k), with each entry squared.</summary>
    internal abstract void AccumulateSquares(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums);

    /// <summary>sums += Σ factors[k]·(row k), with each entry's absolute value.</summary>
    internal abstract void AccumulateMagnitudes(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums);

    /// <summary>
    /// Does <see cref="Multiply(RowSet, ReadOnlySpan{T}, Span{T})"/> for each vector of a block, into the lines of a table.
    /// </summary>
    internal virtual void MultiplyBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> block, scoped Span<T> table)
    {
        for (int k = 0; k < layout.Count; k++)
            Multiply(rows, block[(k * layout.Width)..], table[(k * Tile.MostRows)..]);
    }

    /// <summary>Does <see cref="Accumulate"/> for each vector of a block, with the factors in the lines of a table.</summary>
    internal virtual void AccumulateBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
    {
        for (int k = 0; k < layout.Count; k++)
            Accumulate(rows, table[(k * Tile.MostRows)..], block[(k * layout.Width)..]);
    }

    /// <summary>Does <see cref="AccumulateBlock"/> with the entries' squares.</summary>
    internal virtual void AccumulateBlockSquares(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
    {
        for (int k = 0; k < layout.Count; k++)
            AccumulateSquares(rows, table[(k * Tile.MostRows)..], block[(k * layout.Width)..]);
    }

    /// <summary>norms[k] = ‖row k‖².</summary>
    internal abstract void SquaredNorms(scoped RowSet rows, scoped Span<T> norms);

    /// <summary>For the columns in a band, adds factor·row to the sums and those lines of factor·row·rowᵀ to an upper triangle.</summary>
    internal virtual void AddOuterProduct(
        int row, double factor, (int First, int End) band, Span<double> square, int stride, Span<T> sums) =>
        throw new NotSupportedException("Dense rows go through a matrix product.");

    /// <summary>One row's product with a vector.</summary>
    internal virtual T MultiplyOne(int row, scoped ReadOnlySpan<T> vector)
    {
        Span<T> product = [T.Zero];
        Multiply(new RowSet(row, 1), vector, product);
        return product[0];
    }

    /// <summary>Adds a multiple of one row.</summary>
    internal virtual void AccumulateOne(int row, T factor, scoped Span<T> sums) => Accumulate(new RowSet(row, 1), [factor], sums);

    /// <summary>One row's products with two vectors.</summary>
    internal abstract (T, T) MultiplyTwo(int row, scoped ReadOnlySpan<T> first, scoped ReadOnlySpan<T> second);

    /// <summary>Adds a multiple of one row to each of two vectors.</summary>
    internal abstract void AccumulateTwo(int row, T firstFactor, scoped Span<T> first, T secondFactor, scoped Span<T> second);

    /// <summary>Asks for a row's entries to be fetched into the cache.</summary>
    internal abstract void Prefetch(int row);

    /// <summary>The same rows, with the order in which the kernels should visit them, if one is faster than theirs.</summary>
    internal virtual RowSet Arrange(RowSet rows, Span<byte> order) => rows;

    /// <summary>The first row of a chunk, when the rows are split into chunks with about equally many entries.</summary>
    internal virtual int Boundary(int chunk, int chunks) => Parallelism.Boundary(Rows, chunk, chunks);

    /// <summary>Like <see cref="Multiply(RowSet, ReadOnlySpan{T}, Span{T})"/>, on several threads where the matrix gains by that.</summary>
    private protected virtual void MultiplyShared(scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped Span<T> products) =>
        Multiply(rows, vector, products);

    /// <summary>Like <see cref="Accumulate"/>, on several threads where the matrix gains by that.</summary>
    private protected virtual void AccumulateShared(scoped RowSet rows, scoped ReadOnlySpan<T> factors, scoped Span<T> sums) =>
        Accumulate(rows, factors, sums);

    internal static void CheckLengths(int vector, int vectorWanted, int product, int productWanted)
    {
        if (vector != vectorWanted || product != productWanted)
        {
            throw new ArgumentException(
                $"The vector and the product must have {vectorWanted} and {productWanted} values, but have {vector} and {product}.");
        }
    }

    private void CheckRows(ReadOnlySpan<int> rows, int vectorLength, int numbers)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(numbers, rows.Length);
        foreach (int row in rows)
            CheckRow(row, vectorLength);
    }
}
