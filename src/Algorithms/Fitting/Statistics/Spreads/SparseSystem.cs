namespace Composable;

/// <summary>The parts of a sparse information matrix A = JᵀJ + Σ H, and the slopes C of the constraints that restrict it.</summary>
/// <param name="Units">What makes each variable's diagonal entry about 1. It is 0 for one that is held.</param>
/// <param name="Squares">Each matrix J, with the factor of its rows.</param>
/// <param name="Hessians">The lower triangle of each H, with its factor.</param>
/// <param name="Constraints">C, with rows of length 1 in those units.</param>
internal sealed record SparseParts(
    double[] Units, (SparseRows Matrix, double Factor)[] Squares, (SparseRows Matrix, double Factor)[] Hessians, SparseRows Constraints);

/// <summary>
/// The matrix [A + CᵀC, Cᵀ; C, 0] in scaled variables, whose inverse has the covariance as its first block. The term CᵀC does not change
/// that, and with a small softness −δ in place of the 0 the matrix has a factor in any order (Vanderbei 1995). A long row j of J would
/// fill JᵀJ, so it becomes a border [j, −1].
/// </summary>
internal sealed class SparseSystem
{
    /// <summary>The matrix is known to some roundings, so a smaller pivot may as well be 0.</summary>
    private const double LeastPivot = 1e-12;

    private readonly SparseJacobian? _squares;
    private readonly SparseRows _symmetric;

    public SparseSystem(SparseParts parts)
    {
        double[] units = parts.Units;
        (Variables, Constraints) = (units.Length, parts.Constraints.Rows);
        SparseRowsBuilder squares = new(), symmetric = new();
        for (int j = 0; j < Variables; j++)
        {
            foreach (var (hessian, factor) in units[j] == 0 ? [] : parts.Hessians)
                symmetric.Add(hessian, j, factor * units[j], units);

            EndWithDiagonal(units[j] == 0 ? 1 : 0);
        }

        for (int row = 0; row < Constraints; row++)
        {
            symmetric.Add(parts.Constraints, row);
            EndWithDiagonal(0);
            TryAddSquare(parts.Constraints, row, 1, null);
        }

        foreach (var (matrix, factor) in parts.Squares)
        {
            for (int row = 0; row < matrix.Rows; row++)
            {
                if (TryAddSquare(matrix, row, factor, units))
                    continue;

                symmetric.Add(matrix, row, factor, units);
                EndWithDiagonal(-1);
            }
        }

        _symmetric = symmetric.Build(symmetric.Rows);
        _squares = squares.Rows > 0 ? new SparseJacobian(squares.Build(Size)) : null;
        Factors = new SparseFactor(new SparseAnalysis(_squares, _symmetric));

        // A soft constraint adds terms of 1/δ to its variables' pivots, beside which true ones are small.
        if (Constraints == 0)
            Factors.Tolerance = LeastPivot;

        void EndWithDiagonal(double entry)
        {
            symmetric.Add(symmetric.Rows, entry);
            symmetric.EndRow();
        }

        bool TryAddSquare(SparseRows matrix, int row, double factor, double[]? scales)
        {
            bool isLong = matrix.RowStarts[row + 1] - matrix.RowStarts[row] > BlockPattern.WidestSparseRow(Variables);
            HasLongRows |= isLong;
            if (isLong)
                return false;

            squares.Add(matrix, row, factor, scales);
            squares.EndRow();
            return true;
        }
    }

    public int Variables { get; }

    public int Constraints { get; }

    /// <summary>The variables, the constraints and the borders.</summary>
    public int Size => _symmetric.Rows;

    /// <summary>Whether a row is no part of the variables' own block, which may then be singular though the whole is not.</summary>
    public bool HasLongRows { get; private set; }

    public SparseFactor Factors { get; }

    /// <summary>Factors the matrix with a stiffness added to each variable, and a softness to each constraint.</summary>
    public PivotCounts Factor(double stiffness, double softness, PivotRule rule)
    {
        double[] shift = new double[Size];
        shift.AsSpan(0, Variables).Fill(stiffness);
        shift.AsSpan(Variables, Constraints).Fill(-softness);
        return Factors.Factor(_squares, _symmetric, shift, rule);
    }

    /// <summary>Multiplies by the matrix without those shifts.</summary>
    public void Multiply(double[] vector, double[] product)
    {
        Array.Clear(product);
        if (_squares is not null)
        {
            double[] image = new double[_squares.Matrix.Rows];
            _squares.Multiply(vector, image);
            _squares.MultiplyTransposed(image, product);
        }

        SparseQuadratic<double>.AddSymmetricProduct(_symmetric, vector, product);
    }
}
