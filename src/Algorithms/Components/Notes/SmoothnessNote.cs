using System.Numerics.Tensors;

namespace Composable.Authoring;

/// <summary>
/// The mean of the rows' Lipschitz constants, and the greatest as a batch weights it. A sampling that has measured them leaves
/// this as a note for the initial metric.
/// </summary>
public readonly struct SmoothnessNote
{
    /// <summary>The mean constant. It is 0 if there is no note.</summary>
    public double Mean { get; init; }

    /// <summary>The greatest constant, times its row's weight in a batch relative to a uniform one.</summary>
    public double Most { get; init; }

    internal static SmoothnessNote Measure<T>(scoped ref SolverState<T> state, IRowSmoothness<T> objective, out Span<T> constants)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        constants = state.Reserve<T>(objective.Rows);
        objective.RowSmoothness(constants);
        state.CountPasses(1);
        double mean = TensorPrimitives.Sum<T>(constants).ToDouble() / constants.Length;
        return new SmoothnessNote { Mean = mean, Most = TensorPrimitives.Max<T>(constants).ToDouble() };
    }
}
