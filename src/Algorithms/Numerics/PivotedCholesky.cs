namespace Composable.Kernels;

/// <summary>
/// PᵀAP = RᵀR for a positive semidefinite matrix, with the largest remaining pivot first (Higham 1990). It stops at the first small
/// pivot, so the variables that depend on others come last. The matrix is row-major, and only its upper triangle is used.
/// </summary>
internal readonly ref struct PivotedCholesky(Span<double> matrix, Span<int> order)
{
    /// <summary>The rows that are factored before the rest is updated by a matrix product.</summary>
    private const int Block = 48;

    private readonly Span<double> _matrix = matrix;
    private readonly Span<int> _order = order;

    private int Size => _order.Length;

    /// <summary>Overwrites the matrix with the rows of R, and exchanges the items of the order as it exchanges variables.</summary>
    /// <param name="leastPivot">A pivot that is not above this ends the factorisation.</param>
    /// <param name="pivots">Room for a number for each variable.</param>
    /// <returns>The rank: the number of rows that R has.</returns>
    public int Factor(double leastPivot, Span<double> pivots)
    {
        int size = Size;
        for (int j = 0; j < size; j++)
            pivots[j] = _matrix[j * (size + 1)];
        for (int first = 0; first < size; first += Block)
        {
            int end = Math.Min(first + Block, size);
            for (int i = first; i < end; i++)
            {
                int best = i;
                for (int j = i + 1; j < size; j++)
                    best = pivots[j] > pivots[best] ? j : best;
                if (!(pivots[best] > leastPivot && double.IsFinite(pivots[best])))
                    return i;
                Exchange(i, best, pivots);

                var row = _matrix.Slice(i * (size + 1), size - i);
                var above = _matrix[((first * size) + i)..];
                MatrixProduct<double>.Add(new(above, 1, size), above, size, row, size, (1, i - first, row.Length), -1);
                row[0] = pivots[i];
                Vectors.Scale<double>(row, 1 / Math.Sqrt(pivots[i]), row);
                for (int j = 1; j < row.Length; j++)
                    pivots[i + j] -= row[j] * row[j];
            }

            if (end < size)
            {
                var panel = _matrix[((first * size) + end)..];
                var rest = _matrix[(end * (size + 1))..];
                var shape = (size - end, end - first, size - end);
                MatrixProduct<double>.Add(new(panel, 1, size), panel, size, rest, size, shape, -1, upperOnly: true);
            }
        }

        return size;
    }

    /// <summary>With R = [R₁ R₂], whose R₁ is square, replaces v₁ by R₁⁻ᵀv₁.</summary>
    public void SolveLower(Span<double> vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            var row = _matrix.Slice(i * (Size + 1), vector.Length - i);
            vector[i] /= row[0];
            Vectors.AddScaled<double>(vector[(i + 1)..], -vector[i], row[1..]);
        }
    }

    /// <summary>Replaces (v₁, v₂) by (R₁⁻¹(v₁ − R₂v₂), v₂). The vector may end after v₁.</summary>
    public void SolveUpper(int rank, Span<double> vector)
    {
        for (int i = rank - 1; i >= 0; i--)
        {
            var row = _matrix.Slice(i * (Size + 1), vector.Length - i);
            vector[i] = (vector[i] - Vectors.Dot<double>(row[1..], vector[(i + 1)..])) / row[0];
        }
    }

    private void Exchange(int low, int high, Span<double> pivots)
    {
        if (low == high)
            return;
        int size = Size;
        (_order[low], _order[high]) = (_order[high], _order[low]);
        (pivots[low], pivots[high]) = (pivots[high], pivots[low]);
        for (int k = 0; k < size; k++)
        {
            if (k == low || k == high)
                continue;
            ref double one = ref _matrix[k < low ? (k * size) + low : (low * size) + k];
            ref double other = ref _matrix[k < high ? (k * size) + high : (high * size) + k];
            (one, other) = (other, one);
        }
    }
}
