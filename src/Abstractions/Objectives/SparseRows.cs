using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// A matrix of derivatives whose pattern is fixed and whose values are written again at each point. Row i has the entries from
/// <c>RowStarts[i]</c> up to <c>RowStarts[i + 1]</c>, in ascending columns.
/// </summary>
public class SparseRows
{
    /// <summary>The sparse kernels read up to three whole vectors from any entry on.</summary>
    private const int Padding = 24;

    private readonly int[] _rowStarts;
    private readonly int[] _columnIndices;
    private readonly double[] _values;

    /// <summary>Makes a matrix of zeros. It keeps the two arrays, which must not change afterwards.</summary>
    /// <param name="rowStarts">Where each row's entries start, and last their number.</param>
    /// <param name="columnIndices">The column of each entry.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">The starts fall or do not span the entries, or a row's columns do not ascend or fit.</exception>
    public SparseRows(int[] rowStarts, int[] columnIndices, int columns)
    {
        ArgumentNullException.ThrowIfNull(rowStarts);
        ArgumentNullException.ThrowIfNull(columnIndices);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        CheckPattern(rowStarts, columnIndices, columns);
        Columns = columns;
        _rowStarts = rowStarts;
        _columnIndices = columnIndices;
        _values = PinnedArray.Allocate<double>((long)columnIndices.Length + Padding);
        Array.Clear(_values);
    }

    /// <summary>The number of rows.</summary>
    public int Rows => _rowStarts.Length - 1;

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>Where each row's entries start, and last their number.</summary>
    public ReadOnlySpan<int> RowStarts => _rowStarts;

    /// <summary>The column of each entry.</summary>
    public ReadOnlySpan<int> ColumnIndices => _columnIndices;

    /// <summary>The value of each entry.</summary>
    public Span<double> Values => _values.AsSpan(0, _columnIndices.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CheckPattern(int[] rowStarts, int[] columnIndices, int columns)
    {
        int entries = columnIndices.Length;
        if (rowStarts is not [0, ..] || rowStarts[^1] != entries)
            throw new ArgumentException($"The starts must run from 0 to the number of entries, which is {entries}.", nameof(rowStarts));

        for (int row = 0; row < rowStarts.Length - 1; row++)
        {
            int start = rowStarts[row], end = rowStarts[row + 1];
            if (end < start || end > entries)
                throw new ArgumentException($"Row {row} runs from the entry {start} to {end}, of {entries}.", nameof(rowStarts));

            int before = -1;
            foreach (int column in columnIndices.AsSpan(start..end))
            {
                if (column <= before || column >= columns)
                {
                    string message = $"Row {row} has the column {column}. Columns must ascend from 0 to below {columns}.";
                    throw new ArgumentException(message, nameof(columnIndices));
                }

                before = column;
            }
        }
    }
}
