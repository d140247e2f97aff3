using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A sparse matrix J of which products and JᵀJ are wanted. It finds the blocks of variables that always occur together, and works on
/// those. Its products run on all cores, to the same bits on any number of them.
/// </summary>
public sealed unsafe class SparseJacobian
{
    /// <summary>A chunk of a product has about this many entries, and there are no more chunks than this.</summary>
    private const int EntriesInChunk = 8192, MostChunks = 32;

    /// <summary>The blocks whose pivots stand for those of all.</summary>
    private const int SampledBlocks = 200;

    private readonly int _chunks;

    /// <summary>Finds the blocks of a matrix, whose values may change afterwards.</summary>
    public SparseJacobian(SparseRows matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Matrix = matrix;
        Pattern = new BlockPattern(matrix);
        _chunks = Math.Clamp(matrix.ColumnIndices.Length / EntriesInChunk, 1, MostChunks);
    }

    /// <summary>The entries.</summary>
    public SparseRows Matrix { get; }

    /// <summary>Whether any block has more than one variable.</summary>
    public bool HasBlocks => Pattern.Blocks < Matrix.Columns;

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

    /// <summary>
    /// The least pivot in the diagonal blocks of JᵀJ, as a share of its diagonal entry, among a sample of the blocks. It is near 0 if a block's
    /// own variables nearly depend on each other.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    public double LeastBlockPivot()
    {
        Span<double> gram = stackalloc double[BlockGraph.LargestBlock * BlockGraph.LargestBlock];
        Span<double> diagonal = stackalloc double[BlockGraph.LargestBlock];
        double least = 1;
        for (int block = 0; block < Pattern.Blocks; block += 1 + (Pattern.Blocks / SampledBlocks))
        {
            int size = Pattern.Firsts[block + 1] - Pattern.Firsts[block];
            if (size == 1)
                continue;

            gram.Clear();
            foreach (var use in Pattern.UsesOf(block))
            {
                for (int entry = use.Entry; entry < Pattern.Groups[use.Group + 1].Entry; entry += Pattern.Groups[use.Group].Width)
                {
                    var row = Matrix.Values.Slice(entry, size);
                    for (int i = 0; i < size; i++)
                        RowOperations.AddScaled<double>(gram.Slice(i * size, size), row[i], row);
                }
            }

            for (int i = 0; i < size; i++)
                diagonal[i] = gram[i * (size + 1)];

            Cholesky.FactorSemidefinite(gram, size, 0);
            for (int i = 0; i < size; i++)
                least = double.MinNumber(least, gram[i * (size + 1)] * gram[i * (size + 1)] / diagonal[i]);
        }

        return least;
    }

    private void CheckLengths(int rows, int columns)
    {
        if (rows != Matrix.Rows || columns != Matrix.Columns)
            throw new ArgumentException($"The matrix is {Matrix.Rows} × {Matrix.Columns}, but the vectors suit one of {rows} × {columns}.");
    }
}
