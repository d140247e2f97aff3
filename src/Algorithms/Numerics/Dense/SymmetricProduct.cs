namespace Composable.Kernels;

/// <summary>
/// Adds the lower triangle of factor·(W + Wᵀ)·L to that of a matrix. All three are square and row-major. Only the lower triangle of W is
/// read, and L has zeros above its diagonal.
/// </summary>
internal readonly ref struct SymmetricProduct<T>(Span<T> sum, ReadOnlySpan<T> half, ReadOnlySpan<T> lower, int size, T factor) : IChunkedWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows in a chunk, and the columns in one of its products. Narrow blocks leave out more of the zeros.</summary>
    private const int Block = 48;

    private readonly Span<T> _sum = sum;
    private readonly ReadOnlySpan<T> _half = half, _lower = lower;

    public void Add() => Parallelism.For((size + Block - 1) / Block, this);

    public void Run(int chunk)
    {
        int top = chunk * Block, bottom = Math.Min(top + Block, size), rows = bottom - top;
        using var room = new Borrowed<T>(2 * rows * size);
        Span<T> symmetric = room.Span[..(rows * size)], product = room.Span[(rows * size)..];
        Transposes.Copy(_half[(top * (size + 1))..], size, symmetric[top..], size, (size - top, rows));
        for (int i = top; i < bottom; i++)
        {
            var row = symmetric.Slice((i - top) * size, i + 1);
            _half.Slice(i * size, i).CopyTo(row);
            row[i] += row[i];
        }

        product.Clear();
        for (int left = 0; left < bottom; left += Block)
        {
            var shape = (rows, size - left, Math.Min(Block, size - left));
            MatrixProduct<T>.Add(new(symmetric[left..], size, 1), _lower[(left * (size + 1))..], size, product[left..], size, shape);
        }

        for (int i = top; i < bottom; i++)
            RowOperations.AddScaled<T>(_sum.Slice(i * size, i + 1), factor, product[((i - top) * size)..]);
    }
}
