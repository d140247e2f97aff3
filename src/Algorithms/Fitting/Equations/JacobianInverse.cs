using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Solves with a square Jacobian of one pattern. A symmetric definite one, as diffusion gives, goes to the supernodal factorisation,
/// which is many times faster in two or three dimensions. Any other goes to LU with pivoting.
/// </summary>
internal sealed class JacobianInverse
{
    /// <summary>Mirrored entries that differ by less than this share are equal but for rounding.</summary>
    private const double Asymmetry = 1e-13;

    private readonly int _size;

    /// <summary>The entries on and below the diagonal, and their mirror images. There are none if the pattern is not symmetric.</summary>
    private readonly int[] _lower = [], _mirrors = [];
    private readonly SparseAnalysis? _symmetric;
    private readonly double[] _triangle = [], _side;
    private SparseFactor? _definite;
    private SparseLu? _lu;

    [MethodImpl(Compile.OutOfLine)]
    public JacobianInverse(SparseRows matrix, Interruption interruption)
    {
        (Matrix, _size) = (matrix, matrix.Rows);
        (RowScales, _side) = (new double[_size], new double[_size]);
        int count = (matrix.ColumnIndices.Length + _size) / 2;
        int[] lower = new int[count], mirrors = new int[count], rows = new int[count], columns = new int[count];
        int found = 0;
        for (int row = 0; row < _size; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1] && matrix.ColumnIndices[k] <= row; k++, found++)
            {
                int mirror = Find(matrix.ColumnIndices[k], row);
                if (mirror < 0 || found == count || Find(row, row) < 0)
                    return;

                (lower[found], mirrors[found], rows[found], columns[found]) = (k, mirror, row, matrix.ColumnIndices[k]);
            }
        }

        if ((2 * found) - _size != matrix.ColumnIndices.Length)
            return;

        (_lower, _mirrors, _triangle) = (lower, mirrors, new double[count]);
        _symmetric = new SparseAnalysis(_size, rows, columns, interruption: interruption);
    }

    public SparseRows Matrix { get; }

    /// <summary>What brings each row's steepest change to 1, for a move of each variable's size.</summary>
    public double[] RowScales { get; }

    public bool IsSingular => _lu?.Dropped > 0;

    /// <summary>Factors the current values. Returns false if it was interrupted.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Factor(ReadOnlySpan<double> sizes, Interruption interruption)
    {
        ReadOnlySpan<int> starts = Matrix.RowStarts, columns = Matrix.ColumnIndices;
        ReadOnlySpan<double> values = Matrix.Values;
        for (int row = 0; row < _size; row++)
        {
            double steepest = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
                steepest = double.MaxNative(steepest, Math.Abs(values[k]) * sizes[columns[k]]);

            RowScales[row] = double.IsNormal(steepest) ? 1 / steepest : 1;
        }

        if (_lu is null && TryDefinite(interruption))
            return true;

        // With a symmetric pattern the pivots are mostly on the diagonal. Otherwise an order for JᵀJ bounds the fill of any pivots.
        _definite = null;
        _lu ??= new SparseLu(Matrix, (_symmetric ?? new SparseAnalysis(new SparseJacobian(Matrix), interruption: interruption)).Layout.Order);
        return _lu.Factor(RowScales, interruption);
    }

    /// <summary>Writes Newton's step −J⁻¹c.</summary>
    public void Step(ReadOnlySpan<double> values, Span<double> step)
    {
        if (_lu is null)
        {
            Vectors.Scale(values, -1, step);
            _definite!.Solve(step);
            return;
        }

        Vectors.Multiply<double>(values, RowScales, -1, _side);
        _lu.Solve(_side, step);
    }

    private int Find(int row, int column) =>
        Matrix.ColumnIndices[Matrix.RowStarts[row]..Matrix.RowStarts[row + 1]].BinarySearch(column) is >= 0 and var place
            ? Matrix.RowStarts[row] + place
            : -1;

    /// <summary>Without pivoting, a factor is sure to be accurate only if all its pivots have one sign.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool TryDefinite(Interruption interruption)
    {
        if (_symmetric is null)
            return false;

        ReadOnlySpan<double> values = Matrix.Values;
        for (int k = 0; k < _lower.Length; k++)
        {
            _triangle[k] = values[_lower[k]];
            if (Math.Abs(_triangle[k] - values[_mirrors[k]]) > Asymmetry * Math.Abs(_triangle[k]))
                return false;
        }

        _definite ??= new SparseFactor(_symmetric);
        var pivots = _definite.Factor(_triangle, [], PivotRule.Indefinite, interruption);
        return pivots.Positive == _size || pivots.Negative == _size;
    }
}
