namespace Composable;

/// <summary>A symmetric matrix that is written out. The lines are the axes and S is the matrix, so an image is its product.</summary>
internal readonly struct DenseFactor<T>(Buffer<T> matrix, Buffer<T> spare) : IFactor<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Length => spare.Length;

    public Span<T> Matrix => matrix;

    public double Cost(int line) => Length;

    public T Product(int line, ReadOnlySpan<T> image) => image[line];

    public void AddImage(int line, T factor, Span<T> image) => Vectors.AddScaled<T>(image, factor.ToDouble(), matrix.Row(line, Length));

    public void Add(int line, T factor, Span<T> sum) => sum[line] += factor;

    public double Scale(Span<T> sum)
    {
        sum.CopyTo(spare);
        sum.Clear();
        Matrices.AddProduct<T>(spare, matrix, sum, (1, Length, Length));
        return Vectors.Dot<T>(spare, sum);
    }

    public void Prefetch(int line)
    {
        // Rows are long enough for the processor to fetch them by itself.
    }
}
