using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The LU factorisation of a square sparse matrix with threshold pivoting, a column at a time (Gilbert and Peierls 1988). A column that
/// depends on the earlier ones is dropped, and a solve gives its variable 0.
/// </summary>
internal sealed class SparseLu
{
    /// <summary>Any entry of this share of the largest may be the pivot, which leaves a choice that keeps the factor sparse.</summary>
    private const double Threshold = 0.1;

    /// <summary>A column of which less than this share is left after the elimination is dependent.</summary>
    private const double Dependent = 1e-13;

    /// <summary>The interruption and the memory are looked at once in this many columns.</summary>
    private const int ColumnsBetweenChecks = 64;

    /// <summary>An entry takes 12 bytes, and three times that while its list grows.</summary>
    private const double BytesPerEntry = 36;

    private const int None = -1;

    private readonly SparseRows _matrix;
    private readonly int _size;
    private readonly int[] _order;

    /// <summary>The matrix by columns: where each starts, and each entry's row and place among the values.</summary>
    private readonly int[] _starts, _rows, _places;

    /// <summary>The row that each step pivots on, and the step of each row.</summary>
    private readonly int[] _pivotRows, _steps;
    private readonly double[] _pivots, _column;
    private readonly int[] _marks, _reach, _path, _resumeAt;

    /// <summary>The columns of L by their rows, and those of U by their steps.</summary>
    private Columns _lower, _upper;

    /// <summary>Prepares for a pattern, whose columns are eliminated in the given order.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public SparseLu(SparseRows matrix, int[] order)
    {
        (_matrix, _size, _order) = (matrix, matrix.Rows, order);
        (_starts, _rows, _places) = (new int[_size + 2], new int[matrix.ColumnIndices.Length], new int[matrix.ColumnIndices.Length]);
        foreach (int column in matrix.ColumnIndices)
            _starts[column + 2]++;

        Counts.Accumulate(_starts);
        for (int row = 0, k = 0; row < _size; row++)
        {
            for (; k < matrix.RowStarts[row + 1]; k++)
            {
                int entry = _starts[matrix.ColumnIndices[k] + 1]++;
                (_rows[entry], _places[entry]) = (row, k);
            }
        }

        (_pivotRows, _steps, _pivots, _column) = (new int[_size], new int[_size], new double[_size], new double[_size]);
        (_marks, _reach, _path, _resumeAt) = (new int[_size], new int[_size], new int[_size], new int[_size]);
        (_lower, _upper) = (new Columns(_size), new Columns(_size));
    }

    /// <summary>How many columns the last factorisation dropped.</summary>
    public int Dropped { get; private set; }

    /// <summary>Factors the matrix's current values, with each row multiplied by a scale. Returns false if it was interrupted.</summary>
    /// <exception cref="InsufficientMemoryException">The factor does not fit in memory.</exception>
    [MethodImpl(Compile.OutOfLine)]
    public bool Factor(ReadOnlySpan<double> rowScales, Interruption interruption)
    {
        _steps.AsSpan().Fill(None);
        _marks.AsSpan().Fill(None);
        Array.Clear(_column);
        (_lower.Count, _upper.Count, Dropped) = (0, 0, 0);
        for (int step = 0; step < _size; step++)
        {
            if (step % ColumnsBetweenChecks == 0)
            {
                PinnedArray.CheckTotal(BytesPerEntry * ((double)_lower.Count + _upper.Count));
                if (interruption.IsDue)
                    return false;
            }

            var reach = _reach.AsSpan(FindReach(step));
            double largest = Eliminate(step, reach, rowScales);
            Store(step, reach, ChoosePivot(step, reach, largest));
        }

        return true;
    }

    /// <summary>Solves for a right side, which is scaled as the rows were, and is used up.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Solve(Span<double> side, Span<double> solution)
    {
        Span<double> bySteps = _column;
        for (int step = 0; step < _size; step++)
        {
            bySteps[step] = _pivotRows[step] == None ? 0 : side[_pivotRows[step]];
            _lower.Subtract(step, bySteps[step], side);
        }

        for (int step = _size - 1; step >= 0; step--)
        {
            double value = _pivotRows[step] == None ? 0 : bySteps[step] / _pivots[step];
            solution[_order[step]] = value;
            _upper.Subtract(step, value, bySteps);
        }
    }

    /// <summary>Lists the rows that a column will fill, each before those that it changes, at the end of the room. Returns their start.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int FindReach(int step)
    {
        int first = _size, column = _order[step];
        int[] marks = _marks, rows = _lower.Indices, starts = _lower.Starts;
        foreach (int root in _rows.AsSpan(_starts[column].._starts[column + 1]))
        {
            if (marks[root] == step)
                continue;

            int depth = 0;
            Enter(root, depth, step);
            while (depth >= 0)
            {
                int row = _path[depth], next = _resumeAt[depth], end = _steps[row] == None ? 0 : starts[_steps[row] + 1];
                while (next < end && marks[rows[next]] == step)
                    next++;

                if (next < end)
                {
                    _resumeAt[depth++] = next + 1;
                    Enter(rows[next], depth, step);
                    continue;
                }

                _reach[--first] = row;
                depth--;
            }
        }

        return first;
    }

    [MethodImpl(Compile.Inline)]
    private void Enter(int row, int depth, int step)
    {
        _marks[row] = step;
        _path[depth] = row;
        _resumeAt[depth] = _steps[row] == None ? 0 : _lower.Starts[_steps[row]];
    }

    /// <summary>Applies the earlier steps to a column. Returns its largest entry from before.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private double Eliminate(int step, ReadOnlySpan<int> reach, ReadOnlySpan<double> rowScales)
    {
        int column = _order[step];
        double largest = 0;
        for (int k = _starts[column]; k < _starts[column + 1]; k++)
        {
            _column[_rows[k]] = rowScales[_rows[k]] * _matrix.Values[_places[k]];
            largest = Math.Max(largest, Math.Abs(_column[_rows[k]]));
        }

        foreach (int row in reach)
        {
            if (_steps[row] != None)
                _lower.Subtract(_steps[row], _column[row], _column);
        }

        return largest;
    }

    /// <summary>Of the rows that are large enough, takes the diagonal, for which the order was made, or else the shortest.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int ChoosePivot(int step, ReadOnlySpan<int> reach, double largestBefore)
    {
        double largest = 0;
        foreach (int row in reach)
            largest = _steps[row] == None ? double.MaxNative(largest, Math.Abs(_column[row])) : largest;

        int pivot = None, shortest = int.MaxValue;
        foreach (int row in largest > Dependent * largestBefore ? reach : [])
        {
            int length = row == _order[step] ? 0 : _matrix.RowStarts[row + 1] - _matrix.RowStarts[row];
            if (_steps[row] == None && Math.Abs(_column[row]) >= Threshold * largest && length < shortest)
                (pivot, shortest) = (row, length);
        }

        return pivot;
    }

    [MethodImpl(Compile.OutOfLine)]
    private void Store(int step, ReadOnlySpan<int> reach, int pivot)
    {
        _pivotRows[step] = pivot;
        _pivots[step] = pivot == None ? 0 : _column[pivot];
        foreach (int row in reach)
        {
            if (pivot != None && _steps[row] != None)
                _upper.Add(_steps[row], _column[row]);
            else if (pivot != None && row != pivot)
                _lower.Add(row, _column[row] / _pivots[step]);

            _column[row] = 0;
        }

        _lower.Starts[step + 1] = _lower.Count;
        _upper.Starts[step + 1] = _upper.Count;
        if (pivot == None)
            Dropped++;
        else
            _steps[pivot] = step;
    }

    /// <summary>Sparse columns that are written one after another.</summary>
    private struct Columns(int size)
    {
        public readonly int[] Starts = new int[size + 1];
        public int[] Indices = new int[size];
        public int Count;
        private double[] _values = new double[size];

        [MethodImpl(Compile.Inline)]
        public void Add(int index, double value)
        {
            if (Count == Indices.Length)
            {
                Array.Resize(ref Indices, checked(2 * Count));
                Array.Resize(ref _values, 2 * Count);
            }

            Indices[Count] = index;
            _values[Count++] = value;
        }

        /// <summary>Subtracts a multiple of a column from a dense vector.</summary>
        [MethodImpl(Compile.Inline)]
        public readonly void Subtract(int column, double factor, Span<double> vector)
        {
            ReadOnlySpan<int> indices = Indices.AsSpan(Starts[column]..Starts[column + 1]);
            ReadOnlySpan<double> values = _values.AsSpan(Starts[column], indices.Length);
            for (int k = 0; k < indices.Length; k++)
                vector[indices[k]] -= factor * values[k];
        }
    }
}
