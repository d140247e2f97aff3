using System.ComponentModel;
using System.Numerics.Tensors;

namespace Composable.Authoring;

/// <summary>Does as <see cref="FormulaJacobians"/> for a kernel with outputs: one of several residuals a row, or under a loss.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaOutputs
{
    /// <summary>The number of a model's residuals.</summary>
    /// <exception cref="ArgumentException">A row has none, or there are too many.</exception>
    public static int Count(int rows, int perRow) => perRow < 1 || (long)rows * perRow > Array.MaxLength
        ? throw new ArgumentException(
            $"A model's ResidualsPerRow must be at least 1, and all residuals fit in an array, but it is {perRow} for {rows} rows.")
        : rows * perRow;

    /// <summary>The sum of squares, added in order.</summary>
    public static double SumOfSquares(ReadOnlySpan<double> residuals)
    {
        double sum = 0;
        foreach (double residual in residuals)
            sum += residual * residual;

        return sum;
    }

    /// <summary>Writes consecutive residuals and their derivatives, scaled for the loss if there is one.</summary>
    public static void Linearize<TKernel, T>(TKernel kernel, ReadOnlySpan<T> point, int firstRow, Span<double> residuals, Span<double> jacobian)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T> => Linearize(kernel, point, firstRow, residuals, jacobian, kernel.Shape.HasLoss);

    /// <summary>Writes consecutive residuals and their derivatives as the model has them.</summary>
    public static void LinearizeUnscaled<TKernel, T>(
        TKernel kernel, ReadOnlySpan<T> point, int firstRow, Span<double> residuals, Span<double> jacobian)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T> => Linearize(kernel, point, firstRow, residuals, jacobian, isScaled: false);

    /// <summary>Writes the Jacobian times a direction.</summary>
    public static void Multiply<TKernel, T>(TKernel kernel, ReadOnlySpan<T> point, ReadOnlySpan<T> direction, Span<double> changes)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = FormulaJacobians.Checked(kernel.Shape, point.Length, direction.Length, changes.Length);
        using var work = FormulaWork.Rent();
        var values = work.Take<double>(SweepBlock.Outputs, shape.HasLoss ? changes.Length : 0);
        var wideDirection = FormulaJacobians.Widened(work, SweepBlock.Directions, direction);
        var widePoint = FormulaJacobians.Widened(work, SweepBlock.Point, point);
        var rates = new RateSweep<TKernel>(kernel, shape, widePoint, wideDirection, changes) { Values = values };
        Parallelism.For(rates.Plan.Chunks, rates);
        ScaleAsJacobian(kernel, values, changes);
    }

    /// <summary>Writes the Jacobian's transpose times a factor for each residual.</summary>
    public static void MultiplyTransposed<TKernel, T>(TKernel kernel, ReadOnlySpan<T> point, ReadOnlySpan<double> factors, Span<T> product)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = FormulaJacobians.Checked(kernel.Shape, point.Length, product.Length, factors.Length);
        using var work = FormulaWork.Rent();
        var wide = FormulaJacobians.Widened(work, SweepBlock.Point, point);
        var scaled = work.Take<double>(SweepBlock.Weights, factors.Length);
        var values = work.Take<double>(SweepBlock.Outputs, shape.HasLoss ? factors.Length : 0);
        if (shape.HasLoss)
        {
            // Only the residuals are wanted, so any direction will do.
            var rates = new RateSweep<TKernel>(kernel, shape, wide, wide, scaled) { Values = values };
            Parallelism.For(rates.Plan.Chunks, rates);
        }

        // The sweep takes the mean of the rows.
        TensorPrimitives.Multiply(factors, shape.Rows, scaled);
        ScaleAsJacobian(kernel, values, scaled);
        var result = work.Take<double>(SweepBlock.Results, product.Length);
        new ChunkedSweep<TKernel>(kernel, shape, wide, default) { Factors = scaled }.Sweep([], result);
        TensorPrimitives.ConvertTruncating<double, T>(result, product);
    }

    /// <summary>Multiplies each row's items by the scale that the loss gives its Jacobian. Without residuals nothing changes.</summary>
    private static void ScaleAsJacobian<TKernel>(TKernel kernel, ReadOnlySpan<double> residuals, Span<double> items)
        where TKernel : struct, IRowKernel
    {
        int width = kernel.Shape.Width;
        for (int first = 0; first < residuals.Length; first += width)
            LossScales.Multiply(items.Slice(first, width), LossScales.Of(kernel, residuals.Slice(first, width)).OfJacobian);
    }

    /// <summary>The kernel works on whole rows, of which the first and the last may be wanted only in part.</summary>
    private static void Linearize<TKernel, T>(
        TKernel kernel, ReadOnlySpan<T> point, int first, Span<double> residuals, Span<double> jacobian, bool isScaled)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = FormulaJacobians.Checked(kernel.Shape, point.Length, first, residuals, jacobian);
        var (firstRow, skipped) = Math.DivRem(first, shape.Width);
        int count = (skipped + residuals.Length + shape.Width - 1) / shape.Width * shape.Width;
        using var work = FormulaWork.Rent();
        var values = work.Take<double>(SweepBlock.Outputs, count);
        var columns = work.Take<double>(SweepBlock.Columns, checked(count * point.Length));
        JacobianRows<TKernel>.Write(work, kernel, shape, FormulaJacobians.Widened(work, SweepBlock.Point, point), firstRow, values, columns);
        for (int start = 0; isScaled && start < count; start += shape.Width)
        {
            var scales = LossScales.Of(kernel, values.Slice(start, shape.Width));
            LossScales.Multiply(values.Slice(start, shape.Width), scales.OfResiduals);
            for (int j = 0; j < point.Length; j++)
                LossScales.Multiply(columns.Slice((j * count) + start, shape.Width), scales.OfJacobian);
        }

        values.Slice(skipped, residuals.Length).CopyTo(residuals);
        for (int j = 0; j < point.Length; j++)
            columns.Slice((j * count) + skipped, residuals.Length).CopyTo(jacobian[(j * residuals.Length)..]);
    }
}
