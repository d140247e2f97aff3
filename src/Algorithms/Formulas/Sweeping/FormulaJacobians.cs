using System.ComponentModel;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>
/// Runs the kernel of a generated residual, whose gradient forms give rows of the Jacobian and whose product forms multiply
/// those by a direction. In float the work is still done in double.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaJacobians
{
    /// <summary>Writes consecutive residuals and their derivatives, as <see cref="IResiduals{T}.Linearize"/> asks.</summary>
    public static void Linearize<TKernel, T>(
        TKernel kernel, ReadOnlySpan<T> point, int firstRow, Span<double> residuals, Span<double> jacobian)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = Checked(kernel.Shape, point.Length, firstRow, residuals, jacobian);
        using var work = FormulaWork.Rent();
        JacobianRows<TKernel>.Write(work, kernel, shape, Widened(work, SweepBlock.Point, point), firstRow, residuals, jacobian);
    }

    /// <summary>Writes the Jacobian times a direction.</summary>
    public static void Multiply<TKernel, T>(TKernel kernel, ReadOnlySpan<T> point, ReadOnlySpan<T> direction, Span<double> changes)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = Checked(kernel.Shape, point.Length, direction.Length, changes.Length);
        using var work = FormulaWork.Rent();
        var widePoint = Widened(work, SweepBlock.Point, point);
        var rates = new RateSweep<TKernel>(kernel, shape, widePoint, Widened(work, SweepBlock.Directions, direction), changes);
        Parallelism.For(rates.Plan.Chunks, rates);
    }

    /// <summary>Writes the Jacobian's transpose times a factor for each row.</summary>
    public static void MultiplyTransposed<TKernel, T>(TKernel kernel, ReadOnlySpan<T> point, ReadOnlySpan<double> factors, Span<T> product)
        where TKernel : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = Checked(kernel.Shape, point.Length, product.Length, factors.Length);
        using var work = FormulaWork.Rent();
        var rows = work.Take<int>(SweepBlock.Rows, factors.Length);
        for (int row = 0; row < rows.Length; row++)
            rows[row] = row;

        // It is the gradient of the residuals' sum, with the factors as weights.
        var result = work.Take<double>(SweepBlock.Results, product.Length);
        new ChunkedSweep<TKernel>(kernel, shape, Widened(work, SweepBlock.Point, point), new(rows, factors)).Sweep([], result);
        TensorPrimitives.ConvertTruncating<double, T>(result, product);
    }

    internal static void Run<TKernel>(TKernel kernel, KernelForm form, ref RowSweep sweep, int first, int end)
        where TKernel : struct, IRowKernel
    {
        sweep.Start(first, end);
        kernel.Run(form, ref sweep);
    }

    /// <summary>The shape, if it suits a product with two vectors of variables and one of residuals.</summary>
    internal static KernelShape Checked(KernelShape shape, int pointLength, int otherLength, int residuals)
    {
        FormulaMath.CheckLengths(FormulaSums.Checked(shape, []).Dimension, pointLength, otherLength);
        if (residuals != shape.Rows * shape.Width)
            throw new ArgumentException($"The vector of rows has {residuals} values, but the model has {shape.Rows * shape.Width} residuals.");

        return shape;
    }

    /// <summary>The shape, if it suits a run of the Jacobian's rows.</summary>
    internal static KernelShape Checked(KernelShape shape, int pointLength, int firstRow, Span<double> residuals, Span<double> jacobian)
    {
        FormulaMath.CheckLengths(FormulaSums.Checked(shape, []).Dimension, pointLength, pointLength);
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow, (shape.Rows * shape.Width) - residuals.Length);
        if (jacobian.Length != (long)residuals.Length * pointLength)
            throw new ArgumentException("The Jacobian needs an entry for each of these residuals and each variable.", nameof(jacobian));

        return shape;
    }

    internal static ReadOnlySpan<double> Widened<T>(FormulaWork work, SweepBlock block, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(double))
            return MemoryMarshal.Cast<T, double>(values);

        var wide = work.Take<double>(block, values.Length);
        TensorPrimitives.ConvertTruncating(values, wide);
        return wide;
    }
}
