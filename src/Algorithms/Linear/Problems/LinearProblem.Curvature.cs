using System.Numerics.Tensors;

namespace Composable;

// The Hessian, in each of the forms that components ask for.
public sealed partial class LinearProblem<T>
    : IClassDiagonals<T>, IClassSketches<T>, IHessianSketch<T>, IRowSmoothness<T>, IPartiallySeparable<T>
{
    /// <inheritdoc/>
    public void MultiplyHessian(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(directions.Length, Math.Max(1, directions.Length / Dimension) * Dimension, nameof(directions));
        CheckLength(products.Length, directions.Length, nameof(products));
        WritePenaltyGradients(directions, products);
        Sum.AddHessianProducts(point, batch, directions, products);
    }

    T IHessianDiagonal<T>.HessianDiagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSum)
    {
        Span<double> totals = stackalloc double[_shape.Outputs];
        Diagonal(point, batch, diagonal, rowSum, totals);
        return totals.Length == 1 ? totals[0].To<T>() : T.Zero;
    }

    void IClassDiagonals<T>.ClassDiagonals(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSums, Span<double> totals)
    {
        CheckLength(totals.Length, _shape.Outputs, nameof(totals));
        Diagonal(point, batch, diagonal, rowSums, totals);
    }

    double IHessianSketch<T>.SketchHessian(ReadOnlySpan<T> point, Batch<T> batch, int rows, ref RandomSource random, Span<double> hessian)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(hessian.Length, Dimension * Dimension, nameof(hessian));
        ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
        double visited = Sum.Sketch(UnlessZero(point), batch, rows, L2 > 0, new RandomSource((long)random.NextBits()), hessian);
        for (int j = 0; j < Dimension; j++)
            hessian[j * (Dimension + 1)] += L2Of(j);

        if (_shape.Outputs > 1 && HasIntercept)
            PinIntercepts(hessian);

        return visited / Rows;
    }

    double IClassSketches<T>.SketchClasses(ReadOnlySpan<T> point, int rows, ref RandomSource random, Span<double> blocks)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(blocks.Length, checked(Dimension * _shape.Width), nameof(blocks));
        ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
        var sum = Sum as SoftmaxSum<T> ?? throw new NotSupportedException("Only a softmax with its rows in memory has a block for each class.");
        double visited = sum.SketchClasses(UnlessZero(point), rows, L2 > 0, ref random, blocks);
        for (int j = 0; j < Dimension; j++)
            blocks[(j * _shape.Width) + (j % _shape.Width)] += L2Of(j);

        return visited / Rows;
    }

    void IRowSmoothness<T>.RowSmoothness(Span<T> constants)
    {
        CheckLength(constants.Length, Rows, nameof(constants));
        Sum.RowWeights(timesSquaredNorm: true, constants);
        Vectors.Scale<T>(constants, Sum.MostCurvature, constants);
        TensorPrimitives.Add(constants, L2.To<T>(), constants);
    }

    void IPartiallySeparable<T>.Support(ReadOnlySpan<int> rows, Span<T> marks)
    {
        CheckLength(marks.Length, Dimension, nameof(marks));
        marks.Clear();
        marks[_shape.Columns.._shape.Width].Fill(T.One);
        Sum.AddSupport(rows, marks);
        for (int start = _shape.Width; start < Dimension; start += _shape.Width)
            marks[.._shape.Width].CopyTo(marks[start..]);
    }

    void IPartiallySeparable<T>.SharedCurvature(Span<T> diagonal) => FillWeights(diagonal, L2);

    /// <summary><see cref="IHessianDiagonal{T}.HessianDiagonal"/> with a total for each output.</summary>
    internal void Diagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSums, Span<double> totals)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(diagonal.Length, Dimension, nameof(diagonal));
        CheckLength(rowSums.Length, Dimension, nameof(rowSums));
        Sum.Diagonal(UnlessZero(point), batch, diagonal, rowSums, totals);
        for (int start = 0; start < Dimension; start += _shape.Width)
            TensorPrimitives.Add(diagonal.Slice(start, _shape.Columns), L2.To<T>(), diagonal[start..]);
    }

    /// <summary>Adding one number to all of a softmax's intercepts changes nothing. Curvature along that line keeps steps off it.</summary>
    private void PinIntercepts(Span<double> hessian)
    {
        double stiffness = hessian[^1] / _shape.Outputs;
        for (int i = _shape.Columns; i < Dimension; i += _shape.Width)
        {
            for (int j = i; j < Dimension; j += _shape.Width)
                hessian[(i * Dimension) + j] += stiffness;
        }
    }
}
