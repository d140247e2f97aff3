namespace Composable.Authoring;

/// <summary>
/// A sparse matrix J of which products and JᵀJ are wanted. It finds the blocks of variables that always occur together, and works on
/// those. Its products run on all cores, to the same bits on any number of them.
/// </summary>
public sealed unsafe class SparseJacobian
{
    /// <summary>A chunk of a product has about this many entries, and there are no more chunks than this.</summary>
    private const int EntriesInChunk = 8192, MostChunks = 32;

    private readonly int _chunks;

    /// <summary>Finds the blocks of a matrix, whose values may change afterwards.</summary>
    public SparseJacobian(SparseRows matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Matrix = matrix;
        Pattern = new BlockPattern(matrix);
        _chunks = Math.Clamp(matrix.Columns.Length / EntriesInChunk, 1, MostChunks);
    }

    /// <summary>The entries.</summary>
    public SparseRows Matrix { get; }

    /// <summary>Whether any block has more than one variable.</summary>
    public bool HasBlocks => Pattern.Blocks < Matrix.ColumnCount;

    /// <summary>The few rows that are so long that a factor of JᵀJ leaves them out. Conjugate gradients make up for each in one step.</summary>
    public int DenseRows => Pattern.DenseRows;

    /// <summary>The operations that form JᵀJ from the other rows.</summary>
    public double NormalFlops => Pattern.NormalFlops;

    internal BlockPattern Pattern { get; }

    /// <summary>Writes J·vector.</summary>
    /// <exception cref="ArgumentException">A length is not the matrix's.</exception>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        CheckLengths(product.Length, vector.Length);
        fixed (double* source = vector, target = product)
            Parallelism.For(_chunks, new RowProducts(Matrix, source, target, _chunks));
    }

    /// <summary>Writes Jᵀ·vector and, if there is room for it, the diagonal of JᵀJ.</summary>
    /// <exception cref="ArgumentException">A length is not the matrix's.</exception>
    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> product, Span<double> diagonal = default)
    {
        CheckLengths(vector.Length, product.Length);
        CheckLengths(vector.Length, diagonal.IsEmpty ? product.Length : diagonal.Length);
        fixed (double* values = Matrix.Values, source = vector, target = product, squares = diagonal)
            Parallelism.For(_chunks, new ColumnProducts(Pattern, values, source, target, squares, _chunks));
    }

    private void CheckLengths(int rows, int columns)
    {
        if (rows != Matrix.RowCount || columns != Matrix.ColumnCount)
            throw new ArgumentException($"The matrix is {Matrix.RowCount} × {Matrix.ColumnCount}, but the vectors suit one of {rows} × {columns}.");
    }
}
