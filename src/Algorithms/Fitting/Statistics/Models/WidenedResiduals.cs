namespace Composable;

/// <summary>Lets least squares that is written only for float be asked in double, at points that a float holds.</summary>
internal sealed class WidenedResiduals<T>(IResiduals<T> model) : IResiduals<double>, ISparseResiduals<double>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Dimension => model.Dimension;

    public int ResidualCount => model.ResidualCount;

    public int ResidualGroupSize => model.ResidualGroupSize;

    public bool IsThreadSafe => model.IsThreadSafe;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        var narrow = new T[gradient.Length];
        double value = model.Evaluate(Narrowed(point), narrow).ToDouble();
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<T, double>(narrow, gradient);
        return value;
    }

    public void Linearize(ReadOnlySpan<double> point, int firstRow, Span<double> residuals, Span<double> jacobian) =>
        model.Linearize(Narrowed(point), firstRow, residuals, jacobian);

    public SparseRows? LinearizeSparsely(ReadOnlySpan<double> point, Span<double> residuals, SparseRows? earlier, int maxEntries) =>
        (model as ISparseResiduals<T>)?.LinearizeSparsely(Narrowed(point), residuals, earlier, maxEntries);

    private static T[] Narrowed(ReadOnlySpan<double> point) => Array.ConvertAll(point.ToArray(), T.CreateTruncating);
}
