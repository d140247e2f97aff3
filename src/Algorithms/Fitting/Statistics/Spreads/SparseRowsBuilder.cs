using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Builds a sparse matrix a row at a time. A row's entries may come in any order, and those of one column add up.</summary>
internal sealed class SparseRowsBuilder
{
    private readonly List<int> _starts = [0], _columns = [];
    private readonly List<double> _values = [];

    public int Rows => _starts.Count - 1;

    public void Add(int column, double value)
    {
        _columns.Add(column);
        _values.Add(value);
    }

    /// <summary>Adds the entries that are not 0.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Add(ReadOnlySpan<double> dense)
    {
        for (int j = 0; dense[j..].IndexOfAnyExcept(0.0) is >= 0 and var gap; j += gap + 1)
            Add(j + gap, dense[j + gap]);
    }

    /// <summary>Adds a matrix's row, times a factor and any columns' units. A column with the unit 0 is left out, even if it is not finite.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Add(SparseRows matrix, int row, double factor = 1, double[]? units = null)
    {
        ReadOnlySpan<int> columns = matrix.ColumnIndices;
        ReadOnlySpan<double> values = matrix.Values;
        for (int k = matrix.RowStarts[row], end = matrix.RowStarts[row + 1]; k < end; k++)
        {
            double unit = units?[columns[k]] ?? 1;
            if (unit != 0)
                Add(columns[k], factor * unit * values[k]);
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    public void EndRow()
    {
        var columns = CollectionsMarshal.AsSpan(_columns)[_starts[^1]..];
        var values = CollectionsMarshal.AsSpan(_values)[_starts[^1]..];
        columns.Sort(values);
        int kept = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            if (kept > 0 && columns[k] == columns[kept - 1])
            {
                values[kept - 1] += values[k];
                continue;
            }

            columns[kept] = columns[k];
            values[kept++] = values[k];
        }

        _starts.Add(_starts[^1] + kept);
        CollectionsMarshal.SetCount(_columns, _starts[^1]);
        CollectionsMarshal.SetCount(_values, _starts[^1]);
    }

    public SparseRows Build(int columnCount)
    {
        var matrix = new SparseRows([.. _starts], [.. _columns], columnCount);
        _values.CopyTo(matrix.Values);
        return matrix;
    }
}
