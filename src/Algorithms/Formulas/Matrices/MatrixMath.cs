namespace Composable;

/// <summary>
/// Dense linear algebra on spans that hold a matrix a row after another. In a formula each method has a rule for the whole matrix, so
/// nothing inside it is kept for the derivatives. Large matrices are shared among the cores, to the same bits on any number of them.
/// </summary>
/// <remarks>A span must be just as long as its matrix. Spans may overlap: the result is as if all inputs were read first.</remarks>
public static class MatrixMath
{
    /// <summary>Overwrites a symmetric positive definite matrix A with the lower triangular L for which A = L·Lᵀ.</summary>
    /// <param name="a">A, of which only the lower triangle is read. It gets zeros above the diagonal, or NaN throughout if it has no factor.</param>
    /// <param name="n">Its rows.</param>
    /// <exception cref="ArgumentException">The span does not have n² values.</exception>
    public static void Cholesky(Span<double> a, int n)
    {
        FormulaMatrices.CheckShape(a.Length, n, n, nameof(a));
        FormulaMatrices.Run(MatrixOperation.Cholesky, a, [], [], (n, n, n), 1);
    }

    /// <summary>Overwrites a vector b with L⁻¹·b.</summary>
    /// <param name="l">L, of which only the lower triangle is read.</param>
    /// <param name="b">The vector.</param>
    /// <exception cref="ArgumentException">L does not have a row and a column for each item of b.</exception>
    public static void SolveLower(ReadOnlySpan<double> l, Span<double> b) => Solve(l, nameof(l), b, MatrixOperation.SolveLower);

    /// <summary>Overwrites a vector b with (L·Lᵀ)⁻¹·b, which is A⁻¹·b if <see cref="Cholesky"/> made L of A.</summary>
    /// <inheritdoc cref="SolveLower"/>
    public static void SolveCholesky(ReadOnlySpan<double> l, Span<double> b) =>
        Solve(l, nameof(l), b, MatrixOperation.SolveLower, MatrixOperation.SolveLowerTransposed);

    /// <summary>Overwrites a vector b with A⁻¹·b, by elimination with the largest pivot of each column.</summary>
    /// <param name="a">Any square matrix A, which is left alone.</param>
    /// <param name="b">The vector. It gets NaN throughout if a pivot is no larger than its own rounding error, as for most singular A.</param>
    /// <exception cref="ArgumentException">A does not have a row and a column for each item of b.</exception>
    public static void Solve(ReadOnlySpan<double> a, Span<double> b) => Solve(a, nameof(a), b, MatrixOperation.Solve);

    /// <summary>Overwrites C with A·B.</summary>
    /// <param name="a">A, of <paramref name="rows"/> × <paramref name="inner"/>.</param>
    /// <param name="b">B, of <paramref name="inner"/> × <paramref name="columns"/>.</param>
    /// <param name="c">C, of <paramref name="rows"/> × <paramref name="columns"/>.</param>
    /// <param name="rows">The rows of A and of C.</param>
    /// <param name="inner">The columns of A, and the rows of B.</param>
    /// <param name="columns">The columns of B and of C. It is 1 for vectors.</param>
    /// <exception cref="ArgumentException">A span does not have the length of its matrix.</exception>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, int rows, int inner, int columns)
    {
        FormulaMatrices.CheckShape(a.Length, rows, inner, nameof(a));
        FormulaMatrices.CheckShape(b.Length, inner, columns, nameof(b));
        FormulaMatrices.CheckShape(c.Length, rows, columns, nameof(c));
        if (a.Overlaps(c) || b.Overlaps(c))
        {
            using var apart = new Borrowed<double>(c.Length);
            Multiply(a, b, apart.Span, rows, inner, columns);
            apart.Span.CopyTo(c);
            return;
        }

        c.Clear();
        FormulaMatrices.Run(MatrixOperation.AddProduct, c, a, b, (rows, inner, columns), 1);
    }

    private static void Solve(ReadOnlySpan<double> matrix, string name, Span<double> vector, params ReadOnlySpan<MatrixOperation> steps)
    {
        int size = vector.Length;
        FormulaMatrices.CheckShape(matrix.Length, size, size, name);
        if (matrix.Overlaps(vector))
        {
            using var apart = new Borrowed<double>(size);
            vector.CopyTo(apart.Span);
            Solve(matrix, name, apart.Span, steps);
            apart.Span.CopyTo(vector);
            return;
        }

        foreach (var step in steps)
            FormulaMatrices.Run(step, vector, matrix, [], (size, size, 1), 1);
    }
}
