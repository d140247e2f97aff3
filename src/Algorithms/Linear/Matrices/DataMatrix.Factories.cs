using System.Numerics.Tensors;
using static System.FormattableString;

namespace Composable;

/// <summary>Makes matrices from arrays. The values are checked and copied, into narrower storage where that loses nothing.</summary>
public static class DataMatrix
{
    /// <summary>A dense matrix from values that lie a row after another.</summary>
    /// <exception cref="ArgumentException">The values do not fill the shape, or one is not finite.</exception>
    public static DataMatrix<T> Dense<T>(ReadOnlySpan<T> values, int rows, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NumberType<T>();
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if (values.Length != (long)rows * columns)
        {
            throw new ArgumentException(
                $"A matrix of {rows} rows and {columns} columns needs {(long)rows * columns} values, but there are {values.Length}.",
                nameof(values));
        }

        if (FirstNotFinite(values) is >= 0 and var bad)
            throw new ArgumentException(NotFinite(values[bad], bad / columns, bad % columns), nameof(values));

        return Storage.Narrowest(values) == ValueKind.Full
            ? new DenseMatrix<T, T>(Storage.Copy<T, T>(values), rows, columns)
            : new DenseMatrix<T, float>(Storage.Copy<T, float>(values), rows, columns);
    }

    /// <summary>A dense matrix from an array of rows.</summary>
    /// <exception cref="ArgumentException">The rows differ in length, or a value is not finite.</exception>
    public static DataMatrix<T> Dense<T>(IReadOnlyList<T[]> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        int columns = rows.Count == 0 ? 0 : rows[0]?.Length ?? 0;
        var values = Storage.Allocate<T>((long)rows.Count * columns);
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows[row]?.Length != columns)
                throw new ArgumentException($"Row {row} has {rows[row]?.Length ?? 0} values, but row 0 has {columns}.", nameof(rows));

            rows[row].CopyTo(values, row * columns);
        }

        return Dense<T>(values.AsSpan(0, rows.Count * columns), rows.Count, columns);
    }

    /// <summary>A dense matrix from a rectangular array.</summary>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public static unsafe DataMatrix<T> Dense<T>(T[,] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        fixed (T* start = values)
            return Dense(new ReadOnlySpan<T>(start, values.Length), values.GetLength(0), values.GetLength(1));
    }

    /// <summary>A sparse matrix from compressed sparse rows (CSR).</summary>
    /// <param name="rowStarts">Where each row starts in the next two spans, and last their length.</param>
    /// <param name="columnIndices">The column of each entry, counted from 0 and rising within a row.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">The spans are not a valid matrix, or a value is not finite.</exception>
    public static DataMatrix<T> Sparse<T>(ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<T> values, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NumberType<T>();
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if (values.Length != columnIndices.Length)
            throw new ArgumentException($"There are {columnIndices.Length} column indices but {values.Length} values.", nameof(values));
        if (rowStarts.IsEmpty || rowStarts[0] != 0 || rowStarts[^1] != values.Length)
        {
            throw new ArgumentException(
                $"The row starts must begin with 0 and end with the number of entries, {values.Length}.", nameof(rowStarts));
        }

        for (int row = 0; row + 1 < rowStarts.Length; row++)
        {
            if (rowStarts[row + 1] < rowStarts[row] || rowStarts[row + 1] > values.Length)
            {
                throw new ArgumentException(
                    $"Row {row} starts at {rowStarts[row]} and ends at {rowStarts[row + 1]}, of {values.Length} entries.",
                    nameof(rowStarts));
            }

            for (int entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
            {
                int previous = entry > rowStarts[row] ? columnIndices[entry - 1] : -1;
                if (columnIndices[entry] <= previous || columnIndices[entry] >= columns)
                {
                    throw new ArgumentException(
                        $"Row {row} has column {columnIndices[entry]}; its columns must rise from 0 and stay below {columns}.",
                        nameof(columnIndices));
                }

                if (!T.IsFinite(values[entry]))
                    throw new ArgumentException(NotFinite(values[entry], row, columnIndices[entry]), nameof(values));
            }
        }

        return columns <= Storage.MostNarrowColumns
            ? Sparse(rowStarts.ToArray(), Storage.Copy<int, ushort>(columnIndices), values, columns)
            : Sparse(rowStarts.ToArray(), Storage.Copy<int, int>(columnIndices), values, columns);
    }

    internal static int FirstNotFinite<T>(ReadOnlySpan<T> values)
        where T : IFloatingPointIeee754<T>
    {
        if (values.IsEmpty || TensorPrimitives.IsFiniteAll(values))
            return -1;

        int index = 0;
        while (T.IsFinite(values[index]))
            index++;

        return index;
    }

    private static DataMatrix<T> Sparse<T, TIndex>(int[] rowStarts, TIndex[] indices, ReadOnlySpan<T> values, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TIndex : unmanaged, IBinaryInteger<TIndex> => Storage.Narrowest(values) switch
        {
            ValueKind.Ones => new SparseMatrix<T, TIndex, One>(rowStarts, indices, [], columns),
            ValueKind.Single => new SparseMatrix<T, TIndex, float>(rowStarts, indices, Storage.Copy<T, float>(values), columns),
            _ => new SparseMatrix<T, TIndex, T>(rowStarts, indices, Storage.Copy<T, T>(values), columns),
        };

    internal static string NotFinite<T>(T value, int row, int column) =>
        Invariant($"Values must be finite, but row {row}, column {column} is {value}.");
}
