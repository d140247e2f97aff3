namespace Composable;

/// <summary>
/// The Gram matrix of a linear model's rows. The image of the dual variables is the model's point. An intercept is one more
/// feature, whose item of S is <paramref name="stiffness"/>.
/// </summary>
internal readonly struct RowFactor<T>(ILinearRows<T> rows, int length, double rowCost, double stiffness) : IFactor<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool _hasIntercept = rows.HasIntercept;

    public int Length => length;

    public double Stiffness => stiffness;

    /// <summary>A row's gradient visits it twice.</summary>
    public double Cost(int line) => rowCost / 2;

    public T Product(int line, ReadOnlySpan<T> image) => rows.RowProduct(line, image) + (_hasIntercept ? image[^1] : T.Zero);

    public void AddImage(int line, T factor, Span<T> image)
    {
        rows.AddRow(line, factor, image);
        if (_hasIntercept)
            image[^1] += factor * stiffness.To<T>();
    }

    public void Add(int line, T factor, Span<T> sum)
    {
        rows.AddRow(line, factor, sum);
        if (_hasIntercept)
            sum[^1] += factor;
    }

    public double Scale(Span<T> sum)
    {
        if (!_hasIntercept)
            return Vectors.Dot<T>(sum, sum);

        double total = sum[^1].ToDouble();
        sum[^1] = (stiffness * total).To<T>();
        return Vectors.Dot<T>(sum[..^1], sum[..^1]) + (stiffness * total * total);
    }

    public void Prefetch(int line) => rows.Prefetch(line);
}
