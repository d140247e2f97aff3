using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>Finishes some rows of a sparse Jacobian: settles their ties as the dense Jacobian does, and scales them for the loss.</summary>
/// <param name="kernel">The dense Jacobian's kernel.</param>
/// <param name="point">The variables.</param>
/// <param name="first">The number of the first residual.</param>
/// <param name="residuals">The rows' residuals.</param>
/// <param name="matrix">The whole Jacobian.</param>
internal readonly ref struct SparseResidualRows<TKernel>(
    TKernel kernel, ReadOnlySpan<double> point, int first, Span<double> residuals, SparseRows matrix)
    where TKernel : struct, IRowKernel
{
    private readonly KernelShape _shape = kernel.Shape;
    private readonly ReadOnlySpan<double> _point = point;
    private readonly Span<double> _residuals = residuals;

    [MethodImpl(Compile.OutOfLine)]
    public void ScaleForLoss()
    {

        for (int start = 0; _shape.HasLoss && start < _residuals.Length; start += _shape.Width)
        {
            var scales = LossScales.Of(kernel, _residuals.Slice(start, _shape.Width));
            LossScales.Multiply(_residuals.Slice(start, _shape.Width), scales.OfResiduals);
            LossScales.Multiply(matrix.Values[EntriesOf(start, _shape.Width)], scales.OfJacobian);
        }
    }

    /// <summary>Only a residual's own columns of the sums are cleared and read, so the cost stays in the non-zeros.</summary>
    /// <param name="doubts">Whether each row met a tie. Rows too long to run again for each residual have none.</param>
    public void Settle(ReadOnlySpan<bool> doubts)
    {
        if (!_shape.HasCareful)
            return;
        using var work = FormulaWork.Rent();
        var sweep = new RowSweep(work, default, rows: 1)
        {
            Point = _point,
            Sums = work.Take<double>(SweepBlock.Results, _point.Length),
            Width = _shape.Width,
        };
        for (int residual = 0; residual < _residuals.Length; residual++)
        {
            var columns = matrix.ColumnIndices[EntriesOf(residual, 1)];
            var slopes = matrix.Values[EntriesOf(residual, 1)];
            bool isTied = !doubts.IsEmpty && doubts[residual / _shape.Width];
            if (slopes.IsEmpty || !double.IsFinite(_residuals[residual]) || (!isTied && TensorPrimitives.IsFiniteAll<double>(slopes)))
                continue;

            foreach (int column in columns)
                sweep.Sums[column] = 0;

            (int row, sweep.Picked) = Math.DivRem(first + residual, _shape.Width);
            FormulaJacobians.Run(kernel, KernelForm.CarefulGradient, ref sweep, row, row + 1);
            for (int k = 0; k < columns.Length; k++)
                slopes[k] = sweep.Sums[columns[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Range EntriesOf(int residual, int count) => matrix.RowStarts[first + residual]..matrix.RowStarts[first + residual + count];
}
