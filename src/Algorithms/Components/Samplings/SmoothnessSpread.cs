using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The mean of the rows' Lipschitz constants, and the greatest as a batch weights it. A sampling that has measured them leaves
/// this as a note for the initial metric.
/// </summary>
internal readonly record struct SmoothnessSpread(double Mean, double Most, bool IsKnown = true)
{
    public static SmoothnessSpread Measure<T>(scoped ref SolverState<T> state, IRowSmoothness<T> objective, out Span<T> constants)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        constants = state.Reserve<T>(objective.Rows);
        objective.RowSmoothness(constants);
        state.CountPasses(1);
        double mean = TensorPrimitives.Sum<T>(constants).ToDouble() / constants.Length;
        return new SmoothnessSpread(mean, TensorPrimitives.Max<T>(constants).ToDouble());
    }
}
