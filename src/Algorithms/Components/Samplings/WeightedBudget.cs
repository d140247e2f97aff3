using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// A first-order method needs as many steps on a few heavy rows as on the many copies that they stand for, and that is far
/// more passes. So such a run gets the default budget of the copies.
/// </summary>
internal static class WeightedBudget
{
    /// <summary>The default budget of any run with batches.</summary>
    private const double UsualPasses = 2000;

    /// <summary>The copies count only up to this many, so that a run which cannot converge still ends within seconds.</summary>
    private const double MostCopies = 5000;

    public static void Extend<T, TObjective>(ref SolverState<T> state, ref TObjective objective)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (state.Rows >= MostCopies || !state.TryGetCapability(ref objective, out IRowWeights<T>? source))
            return;

        var weights = state.Reserve<T>(state.Rows).Span;
        source.RowWeights(weights);
        T lightest = T.PositiveInfinity;
        foreach (T weight in weights)
            lightest = weight > T.Zero ? T.Min(lightest, weight) : lightest;

        double copies = Math.Min(MostCopies, (TensorPrimitives.Sum<T>(weights) / lightest).ToDouble());
        if (copies >= state.Rows + 1)
            state.UseEpochs(state.EpochLength, UsualPasses * copies / state.Rows);
    }
}
