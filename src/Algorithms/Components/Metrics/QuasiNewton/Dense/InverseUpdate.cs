namespace Composable;

/// <summary>
/// The least change to a dense H that makes YᵀH = Dᵀ, for directions and products with DᵀY = I. With W = D − HᵀY it is DWᵀ; for a
/// symmetric H it is the block BFGS update DUᵀ + UDᵀ with U = W − ½D·YᵀW. One pass over H finds it and one adds it, O(d²q) in all.
/// </summary>
internal struct InverseUpdate<T>(ref SolverState<T> state, int size, int capacity, bool isSymmetric = true)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns of D, U and D again, so that [D U] and [U D] are both contiguous.</summary>
    private readonly Buffer<T> _columns = state.Reserve<T>(3L * capacity * size);
    private readonly Buffer<T> _small = state.Reserve<T>((long)capacity * capacity);
    private int _count;

    /// <summary>‖W‖², how far H was from the sketched equation.</summary>
    public double Misfit { readonly get; private set; }

    /// <summary>The mean of yᵀHy over the columns, which is 1 for the inverse Hessian. Known only for a symmetric H.</summary>
    public double Stretch { readonly get; private set; }

    public void Find(ReadOnlySpan<T> matrix, ReadOnlySpan<T> directions, ReadOnlySpan<T> products)
    {
        int count = directions.Length / size;
        _count = count;
        for (int copy = 0; copy < 3; copy++)
            directions.CopyTo(_columns.Row(copy, directions.Length));

        var u = _columns.Row(1, directions.Length);
        Matrices.AddProduct(products, matrix, u, (count, size, size), -1);
        Misfit = Vectors.Dot<T>(u, u);
        if (!isSymmetric)
            return;

        Stretch = 1 - (Vectors.Dot<T>(products, u) / count);
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                T product = Vectors.Dot(products.Slice(i * size, size), u.Slice(j * size, size)).To<T>();
                _small[(i * count) + j] = product;
                _small[(j * count) + i] = product;
            }
        }

        Matrices.AddProduct(_small.Span, directions, u, (count, count, size), -0.5);
    }

    public readonly void AddTo(Span<T> matrix, double factor = 1)
    {
        int rank = isSymmetric ? 2 * _count : _count;
        Matrices.AddTransposedProduct<T>(_columns, _columns.Span[(_count * size)..], matrix, (size, rank, size), factor);
    }
}
