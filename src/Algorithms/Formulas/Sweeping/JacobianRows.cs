using System.Numerics.Tensors;

namespace Composable.Authoring;

/// <summary>
/// Writes the dense Jacobian of some whole rows: by a reverse sweep for each of a row's residuals, or by a forward sweep for each
/// variable if those are fewer, as they are for a simulation.
/// </summary>
internal static class JacobianRows<TKernel>
    where TKernel : struct, IRowKernel
{
    /// <param name="work">Lends the blocks for sums and for a direction.</param>
    /// <param name="kernel">The Jacobian's kernel.</param>
    /// <param name="shape">Its sizes.</param>
    /// <param name="point">The variables.</param>
    /// <param name="firstRow">The first of the rows.</param>
    /// <param name="values">Receives their residuals.</param>
    /// <param name="columns">Receives the slopes of those, a column after another.</param>
    public static void Write(
        FormulaWork work, TKernel kernel, KernelShape shape, ReadOnlySpan<double> point, int firstRow, Span<double> values, Span<double> columns)
    {
        bool hasLanes = shape.HasLanes && Vector.IsHardwareAccelerated;
        var sweep = new RowSweep(work, default, rows: 1)
        {
            Point = point,
            Sums = work.Take<double>(SweepBlock.Results, point.Length),
            LaneSums = work.Take<Vector<double>>(SweepBlock.LaneSums, hasLanes ? point.Length : 0),
            Width = shape.Width,
            FirstRow = firstRow,
            Outputs = values,
            Jacobian = columns,
        };
        sweep.Sums.Clear();
        sweep.LaneSums.Clear();
        int end = firstRow + (values.Length / shape.Width);
        if (shape.Width <= point.Length)
            Reverse(kernel, hasLanes ? KernelForm.LaneGradient : KernelForm.Gradient, ref sweep, firstRow, end);
        else
            Forward(kernel, hasLanes ? KernelForm.LaneProduct : KernelForm.Product, ref sweep, end);

        // A derivative that is not finite may be a 0·∞, which the careful form resolves.
        if (shape.HasCareful && !columns.IsEmpty && !TensorPrimitives.IsFiniteAll<double>(columns))
            Reverse(kernel, KernelForm.CarefulGradient, ref sweep, firstRow, end);
    }

    private static void Reverse(TKernel kernel, KernelForm form, ref RowSweep sweep, int first, int end)
    {
        for (int output = 0; output < sweep.Width; output++)
        {
            sweep.Picked = output;
            FormulaJacobians.Run(kernel, form, ref sweep, first, end);
            while (sweep.Deferred is var (tied, resumed) && tied < resumed)
            {
                FormulaJacobians.Run(kernel, KernelForm.CarefulGradient, ref sweep, tied, resumed);
                FormulaJacobians.Run(kernel, form, ref sweep, resumed, end);
            }
        }
    }

    /// <summary>Rows with a tie are the same for every variable, and are done once, in reverse.</summary>
    private static void Forward(TKernel kernel, KernelForm form, ref RowSweep sweep, int end)
    {
        int size = sweep.Point.Length, count = sweep.Outputs.Length;
        var axis = sweep.Work.Take<double>(SweepBlock.Directions, size);
        axis.Clear();
        for (int j = 0; j < size; j++)
        {
            axis[j] = 1;
            var along = sweep with { Direction = axis, Twins = sweep.Jacobian.Slice(j * count, count) };
            FormulaJacobians.Run(kernel, form, ref along, sweep.FirstRow, end);
            while (along.Deferred is var (tied, resumed) && tied < resumed)
            {
                if (j == size - 1)
                    Reverse(kernel, KernelForm.CarefulGradient, ref sweep, tied, resumed);

                FormulaJacobians.Run(kernel, form, ref along, resumed, end);
            }

            axis[j] = 0;
        }
    }
}
