namespace Composable;

/// <summary>A linear model's Hessian without its penalty: the lines are columns, and S holds the rows' curvatures.</summary>
internal readonly struct ColumnFactor<T>(ILinearColumns<T> columns, Buffer<T> curvatures) : IFactor<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What a visit costs beside the column's entries, in multiply-adds.</summary>
    private const double VisitCost = 60;

    public int Length => curvatures.Length;

    public Span<T> Curvatures => curvatures;

    public double Cost(int line) => VisitCost + columns.ColumnCost(line);

    public T Product(int line, ReadOnlySpan<T> image) => columns.ColumnProduct(line, image);

    public void AddImage(int line, T factor, Span<T> image) => columns.AddColumn(line, factor, curvatures, image);

    public void Add(int line, T factor, Span<T> sum) => columns.AddColumn(line, factor, [], sum);

    public double Scale(Span<T> sum)
    {
        double form = Vectors.WeightedSquares<T>(sum, curvatures);
        Vectors.Multiply<T>(sum, curvatures, 1, sum);
        return form;
    }

    public void Prefetch(int line)
    {
        // Columns are long enough for the processor to fetch them by itself.
    }
}
