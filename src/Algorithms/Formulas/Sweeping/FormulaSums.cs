using System.ComponentModel;
using System.Numerics.Tensors;

namespace Composable.Authoring;

/// <summary>Evaluates a generated model: its terms on a batch, plus its penalty once. In float the work is still done in double.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaSums
{
    /// <summary>Returns the value and writes the gradient.</summary>
    public static double Evaluate<TTerms, TPenalty>(
        TTerms terms, TPenalty penalty, ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
    {
        var shape = Checked(terms.Shape, batch.Rows);
        FormulaMath.CheckLengths(shape.Dimension, point.Length, gradient.Length);
        double value = new ChunkedSweep<TTerms>(terms, shape, point, batch).Sweep([], gradient);
        return value + AddPenalty(penalty, point, [], gradient);
    }

    /// <summary>Writes the Hessian times each direction.</summary>
    public static void MultiplyHessian<TTerms, TPenalty>(
        TTerms terms, TPenalty penalty, ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
    {
        var shape = Checked(terms.Shape, batch.Rows);
        FormulaMath.CheckLengths(shape.Dimension, point.Length, point.Length);
        FormulaMath.CheckLengths(shape.Dimension, directions.Length, products.Length, isBlock: true);
        var sweep = new ChunkedSweep<TTerms>(terms, shape, point, batch);
        var block = new Products<TTerms, TPenalty>(sweep, penalty, point, directions, products);
        int count = directions.Length / shape.Dimension;

        // A batch that is too small to share out leaves the threads to the directions.
        bool isSerial = shape.IsSerial || penalty.Shape.IsSerial;
        if (sweep.Plan.Chunks == 1 && !isSerial && count * (sweep.Plan.Work + shape.Dimension) >= SweepPlan.LeastWork)
        {
            Parallelism.For(count, block);
            return;
        }

        for (int index = 0; index < count; index++)
            block.Run(index);
    }

    /// <summary>Returns the value and writes the gradient.</summary>
    public static float Evaluate<TTerms, TPenalty>(
        TTerms terms, TPenalty penalty, ReadOnlySpan<float> point, Batch<float> batch, Span<float> gradient)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
    {
        using var work = FormulaWork.Rent();
        var result = work.Take<double>(SweepBlock.Results, gradient.Length);
        double value = Evaluate(terms, penalty, Widened(work, SweepBlock.Point, point), Widened(work, batch), result);
        TensorPrimitives.ConvertTruncating<double, float>(result, gradient);
        return (float)value;
    }

    /// <summary>Writes the Hessian times each direction.</summary>
    public static void MultiplyHessian<TTerms, TPenalty>(
        TTerms terms, TPenalty penalty, ReadOnlySpan<float> point, Batch<float> batch, ReadOnlySpan<float> directions, Span<float> products)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
    {
        using var work = FormulaWork.Rent();
        var result = work.Take<double>(SweepBlock.Results, products.Length);
        var wide = Widened(work, SweepBlock.Directions, directions);
        MultiplyHessian(terms, penalty, Widened(work, SweepBlock.Point, point), Widened(work, batch), wide, result);
        TensorPrimitives.ConvertTruncating<double, float>(result, products);
    }

    /// <summary>Adds Σ weightᵢ·∇cᵢ to a gradient. The kernel is that of Σ weightᵢ·cᵢ, and reads the weights after the point.</summary>
    public static void AddConstraintGradients<TKernel>(
        TKernel kernel, ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> gradient)
        where TKernel : struct, IRowKernel
    {
        var shape = kernel.Shape;
        FormulaMath.CheckLengths(shape.Dimension - weights.Length, point.Length, gradient.Length);
        if (!weights.ContainsAnyExcept(0))
            return;

        using var work = FormulaWork.Rent();
        var joined = work.Take<double>(SweepBlock.Point, shape.Dimension);
        var slopes = work.Take<double>(SweepBlock.Results, shape.Dimension);
        point.CopyTo(joined);
        weights.CopyTo(joined[point.Length..]);
        new ChunkedSweep<TKernel>(kernel, shape, joined, default).Sweep([], slopes);
        TensorPrimitives.Add(gradient, slopes[..point.Length], gradient);
    }

    internal static KernelShape Checked(KernelShape shape, ReadOnlySpan<int> rows)
    {
        if (shape.Rows < 1)
            throw new ArgumentException($"A model needs at least one row, but its Rows is {shape.Rows}.");
        if (shape.Dimension < 1)
            throw new ArgumentException($"A model needs at least one variable, but its Dimension is {shape.Dimension}.");
        if (rows.IndexOfAnyExceptInRange(0, shape.Rows - 1) is >= 0 and var position)
            throw new ArgumentOutOfRangeException(nameof(rows), $"The batch has the row {rows[position]}, but the model's Rows is {shape.Rows}.");

        return shape;
    }

    private static double AddPenalty<TPenalty>(TPenalty penalty, ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> sums)
        where TPenalty : struct, IRowKernel
    {
        if (typeof(TPenalty) == typeof(NoPenalty))
            return 0;

        using var work = FormulaWork.Rent();
        var own = work.Take<double>(SweepBlock.Results, sums.Length);
        double value = new ChunkedSweep<TPenalty>(penalty, penalty.Shape, point, default).Sweep(direction, own);
        TensorPrimitives.Add(sums, own, sums);
        return value;
    }

    private static Span<double> Widened(FormulaWork work, SweepBlock block, ReadOnlySpan<float> values)
    {
        var wide = work.Take<double>(block, values.Length);
        TensorPrimitives.ConvertTruncating(values, wide);
        return wide;
    }

    private static Batch<double> Widened(FormulaWork work, Batch<float> batch) =>
        batch.IsWhole ? default : new(batch.Rows, Widened(work, SweepBlock.Weights, batch.Weights));

    private readonly ref struct Products<TTerms, TPenalty>(
        ChunkedSweep<TTerms> sweep, TPenalty penalty, ReadOnlySpan<double> point, ReadOnlySpan<double> directions, Span<double> products)
        : IChunkedWork
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
    {
        private readonly ChunkedSweep<TTerms> _sweep = sweep;
        private readonly ReadOnlySpan<double> _point = point, _directions = directions;
        private readonly Span<double> _products = products;

        public void Run(int chunk)
        {
            var direction = _directions.Slice(chunk * _point.Length, _point.Length);
            var product = _products.Slice(chunk * _point.Length, _point.Length);
            var own = _sweep;
            own.Sweep(direction, product);
            AddPenalty(penalty, _point, direction, product);
        }
    }
}
