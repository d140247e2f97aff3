namespace Composable.Kernels;

/// <summary>
/// PᵀAP = RᵀR for a positive semidefinite matrix, with the largest remaining pivot first (Higham 1990). It stops at the first small
/// pivot, so the variables that depend on others come last. The matrix is row-major, and only its upper triangle is used.
/// </summary>
internal readonly ref struct PivotedCholesky(Span<double> matrix, Span<int> order)
{
    private readonly Span<double> _matrix = matrix;
    private readonly Span<int> _order = order;

    private int Size => _order.Length;

    /// <summary>Overwrites the matrix with the rows of R, and exchanges the items of the order as it exchanges variables.</summary>
    /// <param name="leastPivot">A pivot that is not above this ends the factorisation.</param>
    /// <param name="pivots">Room for a number for each variable.</param>
    /// <returns>The rank: the number of rows that R has.</returns>
    public int Factor(double leastPivot, Span<double> pivots)
    {
        for (int j = 0; j < Size; j++)
            pivots[j] = _matrix[j * (Size + 1)];

        var rule = new LargestPivots(this, leastPivot, pivots[..Size]);
        return CholeskyElimination.Run(_matrix, Size, ref rule);
    }

    /// <summary>With R = [R₁ R₂], whose R₁ is square, replaces v₁ by R₁⁻ᵀv₁.</summary>
    public void SolveLower(Span<double> vector) => Substitution.UpperTransposed(_matrix, Size, vector);

    /// <summary>Replaces (v₁, v₂) by (R₁⁻¹(v₁ − R₂v₂), v₂). The vector may end after v₁.</summary>
    public void SolveUpper(int rank, Span<double> vector) => Substitution.Upper(_matrix, Size, rank, vector);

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

    /// <summary>Keeps the pivot that each later variable would have, since the diagonal is updated only after a block.</summary>
    private readonly ref struct LargestPivots(PivotedCholesky owner, double leastPivot, Span<double> pivots) : IPivotRule<double>
    {
        private readonly PivotedCholesky _owner = owner;
        private readonly Span<double> _pivots = pivots;

        public static bool Exchanges => true;

        public bool Choose(int index)
        {
            int best = index;
            for (int j = index + 1; j < _pivots.Length; j++)
                best = _pivots[j] > _pivots[best] ? j : best;

            if (!(_pivots[best] > leastPivot && double.IsFinite(_pivots[best])))
                return false;

            _owner.Exchange(index, best, _pivots);
            return true;
        }

        public bool Judge(int index, Span<double> row)
        {
            row[0] = _pivots[index];
            double scale = 1 / Math.Sqrt(row[0]);
            for (int j = 1; j < row.Length; j++)
                _pivots[index + j] -= row[j] * scale * (row[j] * scale);

            return true;
        }
    }
}
