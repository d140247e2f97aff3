using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// A matrix of derivatives whose pattern is fixed and whose values are written again at each point. Row i has the entries from
/// <c>Starts[i]</c> up to <c>Starts[i + 1]</c>, in ascending columns.
/// </summary>
public class SparseRows
{
    /// <summary>The sparse kernels read up to three whole vectors from any entry on.</summary>
    private const int Padding = 24;

    private readonly int[] _starts;
    private readonly int[] _columns;
    private readonly double[] _values;

    /// <summary>Makes a matrix of zeros. It keeps the two arrays, which must not change afterwards.</summary>
    /// <param name="columnCount">The number of columns.</param>
    /// <param name="starts">Where each row's entries start, and last their number.</param>
    /// <param name="columns">The column of each entry.</param>
    /// <exception cref="ArgumentException">The starts fall or do not span the entries, or a row's columns do not ascend within the matrix.</exception>
    public SparseRows(int columnCount, int[] starts, int[] columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        ArgumentNullException.ThrowIfNull(starts);
        ArgumentNullException.ThrowIfNull(columns);
        CheckPattern(columnCount, starts, columns);
        ColumnCount = columnCount;
        _starts = starts;
        _columns = columns;
        _values = PinnedArray.Allocate<double>((long)columns.Length + Padding);
        Array.Clear(_values);
    }

    /// <summary>The number of rows.</summary>
    public int RowCount => _starts.Length - 1;

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>Where each row's entries start, and last their number.</summary>
    public ReadOnlySpan<int> Starts => _starts;

    /// <summary>The column of each entry.</summary>
    public ReadOnlySpan<int> Columns => _columns;

    /// <summary>The value of each entry.</summary>
    public Span<double> Values => _values.AsSpan(0, _columns.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CheckPattern(int columnCount, int[] starts, int[] columns)
    {
        if (starts is not [0, ..] || starts[^1] != columns.Length)
            throw new ArgumentException($"The starts must run from 0 to the number of entries, which is {columns.Length}.", nameof(starts));

        for (int row = 0; row < starts.Length - 1; row++)
        {
            if (starts[row + 1] < starts[row] || starts[row + 1] > columns.Length)
                throw new ArgumentException($"Row {row} runs from the entry {starts[row]} to {starts[row + 1]}, of {columns.Length}.", nameof(starts));

            int before = -1;
            foreach (int column in columns.AsSpan(starts[row]..starts[row + 1]))
            {
                if (column <= before || column >= columnCount)
                    throw new ArgumentException($"Row {row} has the column {column}. Columns must ascend from 0 to below {columnCount}.", nameof(columns));

                before = column;
            }
        }
    }
}
