namespace Composable.Kernels;

/// <summary>
/// The block BFGS update of a dense symmetric H, for directions and products with DᵀY = I. It is the correction DUᵀ + UDᵀ with
/// U = ½D(I + YᵀHY) − HY: one pass over H to find and one to add, O(d²q) in all.
/// </summary>
internal struct SymmetricUpdate<T>(ref SolverState<T> state, int size, int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns of D, U and D again, so that [D U] and [U D] are both contiguous.</summary>
    private readonly Buffer<T> _columns = state.Reserve<T>(3L * capacity * size);
    private readonly Buffer<T> _small = state.Reserve<T>((long)capacity * capacity);
    private int _count;

    public void Find(ReadOnlySpan<T> matrix, ReadOnlySpan<T> directions, ReadOnlySpan<T> products)
    {
        int count = _count = directions.Length / size;
        directions.CopyTo(_columns);
        directions.CopyTo(_columns.Span[(2 * directions.Length)..]);
        var u = _columns.Row(1, directions.Length);
        u.Clear();
        MatrixProduct<T>.Add(new(products, size, 1), matrix, size, u, size, (count, size, size), -1);
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
                _small[(i * count) + j] = _small[(j * count) + i] = ((i == j ? 1 : 0) - Vectors.Dot(products.Slice(i * size, size), u.Slice(j * size, size))).To<T>();
        }

        MatrixProduct<T>.Add(new(_small, count, 1), directions, size, u, size, (count, count, size), 0.5);
    }

    public readonly void AddTo(Span<T> matrix, double factor = 1) =>
        MatrixProduct<T>.Add(new(_columns, 1, size), _columns.Span[(_count * size)..], size, matrix, size, (size, 2 * _count, size), factor);
}
