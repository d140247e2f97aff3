namespace Composable;

/// <summary>Writes the entries of a matrix in these rows and columns to <paramref name="block"/>, a row after another.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <param name="rows">The rows, counted from 0, in any order.</param>
/// <param name="columns">The columns, likewise. None comes twice.</param>
/// <param name="block">Room for exactly that many entries, with any content.</param>
public delegate void BlockFunction<T>(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<T> block);

/// <summary>
/// Makes matrices that are never stored. The function is called from several threads at once, and must give the same value for an entry
/// every time. A value that is not finite throws <see cref="ArgumentException"/> from whatever asked for it.
/// </summary>
public static class FunctionMatrix
{
    /// <summary>A matrix whose entries are computed one at a time, from their row and column.</summary>
    public static IMatrixBlocks<T> FromEntries<T>(int rows, int columns, Func<int, int, T> entry)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(entry);
        return FromBlocks<T>(rows, columns, (someRows, someColumns, block) => Fill(entry, someRows, someColumns, block));
    }

    /// <summary>A matrix whose entries are computed a block at a time, which lets the function use vector instructions.</summary>
    public static IMatrixBlocks<T> FromBlocks<T>(int rows, int columns, BlockFunction<T> block)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NumberType<T>();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentNullException.ThrowIfNull(block);
        return new Computed<T>(rows, columns, block);
    }

    private static void Fill<T>(Func<int, int, T> entry, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<T> block)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            var line = block.Slice(i * columns.Length, columns.Length);
            for (int j = 0; j < line.Length; j++)
                line[j] = entry(rows[i], columns[j]);
        }
    }

    private sealed class Computed<T>(int rowCount, int columnCount, BlockFunction<T> write) : IMatrixBlocks<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly int[] _allRows = [.. Enumerable.Range(0, rowCount)];

        public int Rows => rowCount;

        public int Columns => columnCount;

        public long Entries => (long)rowCount * columnCount;

        public bool IsComputed => true;

        public void CopyBlock(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<T> block)
        {
            BlockChecks.Check(this, rows, columns, block.Length);
            block = block[..(rows.Length * columns.Length)];
            if (block.IsEmpty)
                return;

            write(rows, columns, block);
            if (DataMatrix.FirstNotFinite<T>(block) is >= 0 and var bad)
                throw new ArgumentException(DataMatrix.NotFinite(block[bad], rows[bad / columns.Length], columns[bad % columns.Length]));
        }

        public void Multiply(ReadOnlySpan<T> vector, Span<T> product)
        {
            DataMatrix<T>.CheckLengths(vector.Length, Columns, product.Length, Rows);
            MultiplyRows(_allRows, vector, product);
        }

        public void MultiplyTransposed(ReadOnlySpan<T> vector, Span<T> product)
        {
            DataMatrix<T>.CheckLengths(vector.Length, Rows, product.Length, Columns);
            product.Clear();
            AddRows(_allRows, vector, product);
        }

        public void MultiplyRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> vector, Span<T> products) =>
            BlockProducts.MultiplyRows(this, rows, vector[..Columns], products[..rows.Length]);

        public void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> vector) =>
            BlockProducts.AddRows(this, rows, factors[..rows.Length], vector[..Columns]);

        public T SquaredRowNorm(int row)
        {
            using var values = new Borrowed<T>(Columns);
            values.Span.Clear();
            AddRows([row], [T.One], values.Span);
            return Vectors.Dot<T>(values.Span, values.Span).To<T>();
        }
    }
}
