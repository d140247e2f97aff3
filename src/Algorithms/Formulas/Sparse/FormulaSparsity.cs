using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>Turns the traces of a generated model into sparse Jacobians and Hessians. In float the work is still done in double.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaSparsity
{
    /// <summary>Does as <see cref="ISparseResiduals{T}.LinearizeSparsely"/> asks, with the kernels of the trace and of the dense Jacobian.</summary>
    public static SparseRows? Linearize<TTrace, TRows, T>(
        TTrace trace, TRows rows, ReadOnlySpan<T> point, Span<double> residuals, SparseRows? earlier, int maxEntries)
        where TTrace : struct, IRowKernel
        where TRows : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        FormulaJacobians.Checked(rows.Shape, point.Length, point.Length, residuals.Length);
        using var work = FormulaWork.Rent();
        var wide = FormulaJacobians.Widened(work, SweepBlock.Point, point);
        return TracedJacobian.Find(new TraceSweep<TTrace, NoPenalty>(trace, default, wide, point.Length, maxEntries), rows, wide, residuals, earlier);
    }

    /// <summary>Does as <see cref="ISparseHessian{T}.SparseHessian"/> asks, for the mean of some terms plus a penalty.</summary>
    public static SparseRows? Hessian<TTerms, TPenalty, T>(TTerms terms, TPenalty penalty, ReadOnlySpan<T> point, SparseRows? earlier, int maxEntries)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        FormulaMath.CheckLengths(FormulaSums.Checked(terms.Shape, []).Dimension, point.Length, point.Length);
        using var work = FormulaWork.Rent();
        var wide = FormulaJacobians.Widened(work, SweepBlock.Point, point);
        return TracedHessian.Find(new TraceSweep<TTerms, TPenalty>(terms, penalty, wide, point.Length, maxEntries), [], earlier);
    }

    /// <summary>Does as <see cref="ISparseHessian{T}.SparseTermGradients"/> asks.</summary>
    public static SparseRows? TermGradients<TTerms>(TTerms terms, ReadOnlySpan<double> point, int maxEntries)
        where TTerms : struct, IRowKernel
    {
        FormulaMath.CheckLengths(FormulaSums.Checked(terms.Shape, []).Dimension, point.Length, point.Length);
        var sweep = new TraceSweep<TTerms, NoPenalty>(terms, default, point, point.Length, maxEntries);
        return TracedJacobian.Find(sweep, default(NoPenalty), point, new double[sweep.Outputs], earlier: null);
    }

    /// <summary>Does as <see cref="IRowDiagonal{T}.TryMeasureDiagonal"/> asks, from a trace of terms, or of residuals to square.</summary>
    public static bool TryMeasureDiagonal<TTerms, TPenalty, T>(
        TTerms terms, TPenalty penalty, bool isSquared, ReadOnlySpan<T> point, Span<double> diagonal, Span<double> counts)
        where TTerms : struct, IRowKernel
        where TPenalty : struct, IRowKernel
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = FormulaSums.Checked(terms.Shape, []).Dimension;
        FormulaMath.CheckLengths(size, point.Length, diagonal.Length);
        FormulaMath.CheckLengths(size, point.Length, counts.Length);
        using var work = FormulaWork.Rent();
        var wide = FormulaJacobians.Widened(work, SweepBlock.Point, point);
        diagonal.Clear();
        counts.Clear();

        // Where most rows look flat, their curvature lies between two paths or at a kink.
        if (!(new DiagonalSweep<TTerms>(terms, wide, isSquared).Add(diagonal, counts) < 0))
            return false;

        return typeof(TPenalty) == typeof(NoPenalty)
            || !double.IsNaN(new DiagonalSweep<TPenalty>(penalty, wide, isSquared: false).Add(diagonal, []));
    }

    /// <summary>Does as <see cref="ISparseConstraints.LinearizeConstraints"/> asks, for one group of constraints or two.</summary>
    public static SparseRows? LinearizeConstraints<TFirst, TSecond>(
        TFirst first, TSecond second, ReadOnlySpan<double> point, Span<double> values, SparseRows? earlier, int maxEntries)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        using var work = FormulaWork.Rent();
        return TracedJacobian.Find(OfConstraints(work, first, second, point, values.Length, maxEntries), default(NoPenalty), point, values, earlier);
    }

    /// <summary>Does as <see cref="ISparseConstraints.ConstraintHessian"/> asks, for one group of constraints or two.</summary>
    public static SparseRows? ConstraintHessian<TFirst, TSecond>(
        TFirst first, TSecond second, ReadOnlySpan<double> point, ReadOnlySpan<double> weights, SparseRows? earlier, int maxEntries)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        using var work = FormulaWork.Rent();
        return TracedHessian.Find(OfConstraints(work, first, second, point, weights.Length, maxEntries), weights, earlier);
    }

    /// <summary>A group's kernel finds its weights after the point. A trace does not use them, so they may be anything.</summary>
    private static TraceSweep<TFirst, TSecond> OfConstraints<TFirst, TSecond>(
        FormulaWork work, TFirst first, TSecond second, ReadOnlySpan<double> point, int count, int maxEntries)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        KernelShape firstShape = first.Shape, secondShape = second.Shape;
        FormulaMath.CheckLengths(firstShape.Dimension - firstShape.Outputs, point.Length, point.Length);
        if (count != firstShape.Outputs + secondShape.Outputs)
            throw new ArgumentException($"The model has {firstShape.Outputs + secondShape.Outputs} constraints, but their span holds {count}.");

        var joined = work.Take<double>(SweepBlock.Point, point.Length + count);
        point.CopyTo(joined);
        return new(first, second, joined, point.Length, maxEntries);
    }
}
