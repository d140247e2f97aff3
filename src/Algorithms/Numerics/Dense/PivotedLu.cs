using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// PA = LU for a square row-major matrix, in place, with the largest pivot of each column. It halves the columns, so that most of the
/// work is a matrix product (Toledo 1997).
/// </summary>
/// <param name="matrix">A, and then U with L below it, whose diagonal is ones.</param>
/// <param name="exchanges">Receives the row that each was exchanged with.</param>
internal readonly ref struct PivotedLu<T>(Span<T> matrix, Span<int> exchanges)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many columns are eliminated by row operations.</summary>
    private const int LeafColumns = 4;

    private readonly Span<T> _matrix = matrix;
    private readonly Span<int> _exchanges = exchanges;

    private int Size => _exchanges.Length;

    /// <summary>Returns false if the matrix is singular: if a pivot is no larger than the rounding error of the sum that gave it.</summary>
    public bool TryFactor() => TryFactor(0, Size);

    /// <summary>v ← A⁻¹v.</summary>
    public void Solve(Span<T> vector)
    {
        for (int i = 0; i < Size; i++)
            (vector[i], vector[_exchanges[i]]) = (vector[_exchanges[i]], vector[i]);

        Substitution.Lower(_matrix, vector, hasUnitDiagonal: true);
        Substitution.Upper(_matrix, Size, Size, vector);
    }

    /// <summary>v ← A⁻ᵀv.</summary>
    public void SolveTransposed(Span<T> vector)
    {
        Substitution.UpperTransposed(_matrix, Size, vector);
        Substitution.LowerTransposed(_matrix, vector, hasUnitDiagonal: true);
        for (int i = Size - 1; i >= 0; i--)
            (vector[i], vector[_exchanges[i]]) = (vector[_exchanges[i]], vector[i]);
    }

    private bool TryFactor(int first, int end)
    {
        int size = Size;
        if (end - first <= LeafColumns)
            return TryFactorLeaf(first, end);

        int middle = first + Math.Max(LeafColumns, (end - first) / 2 / LeafColumns * LeafColumns);
        if (!TryFactor(first, middle))
            return false;

        Span<T> right = _matrix[((first * size) + middle)..], below = _matrix[((middle * size) + first)..], rest = _matrix[(middle * (size + 1))..];
        BlockSubstitution<T>.Solve(TriangleKind.UnitLower, _matrix[(first * (size + 1))..], right, size, (middle - first, end - middle));
        MatrixProduct<T>.Add(new(below, size, 1), right, size, rest, size, (size - middle, middle - first, end - middle), -1);
        return TryFactor(middle, end);
    }

    [MethodImpl(Compile.OutOfLine)]
    private bool TryFactorLeaf(int first, int end)
    {
        int size = Size;
        for (int k = first; k < end; k++)
        {
            Exchange(k, Largest(k));
            var top = _matrix.Slice(k * (size + 1), end - k);
            if (!(T.Abs(top[0]) > RoundingError(k) && T.IsFinite(top[0])))
                return false;

            for (int i = k + 1; i < size; i++)
            {
                var row = _matrix.Slice((i * size) + k, top.Length);
                T multiplier = row[0] / top[0];
                row[0] = multiplier;
                for (int j = 1; j < row.Length; j++)
                    row[j] -= multiplier * top[j];
            }
        }

        return true;
    }

    /// <summary>The row, from the diagonal down, with the largest entry in a column.</summary>
    private int Largest(int column)
    {
        int best = column;
        T largest = T.Zero;
        for (int i = column; i < Size; i++)
        {
            T magnitude = T.Abs(_matrix[(i * Size) + column]);
            if (magnitude > largest)
                (best, largest) = (i, magnitude);
        }

        return best;
    }

    /// <summary>n·ε·Σ|lₖⱼ·uⱼₖ|, which does not change with the units of the rows and columns (Higham 2002, theorem 9.3).</summary>
    private T RoundingError(int k)
    {
        T sum = T.Zero;
        for (int j = 0; j < k; j++)
            sum += T.Abs(_matrix[(k * Size) + j] * _matrix[(j * Size) + k]);

        return sum * (Size * Precision<T>.Epsilon).To<T>();
    }

    private void Exchange(int row, int other)
    {
        _exchanges[row] = other;
        Span<T> one = _matrix.Slice(row * Size, Size), two = _matrix.Slice(other * Size, Size);
        for (int j = 0; row != other && j < one.Length; j++)
            (one[j], two[j]) = (two[j], one[j]);
    }
}
