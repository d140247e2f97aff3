namespace Composable;

/// <summary>
/// Draws a row with probability proportional to its Lipschitz constant (Zhao, Haskell and Tan 2017), in constant time a draw.
/// It helps when the rows differ in norm. Unless the sum is an <see cref="IRowSmoothness{T}"/>, half the draws go by the curvature of
/// blocks of rows at the start, and half are uniform: a heuristic.
/// </summary>
[Component(Slot.Sampling, typeof(LipschitzSampling<>), "by Lipschitz constant")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class LipschitzSamplingAttribute : Attribute;

/// <summary>The component behind <see cref="LipschitzSamplingAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "nothing else uses a batch")]
public struct LipschitzSampling<T> : ISampling
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private WeightedDraws<T> _draws;

    /// <summary>Builds the table of probabilities.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        var constants = state.Reserve<T>(objective.Rows);
        if (state.TryGetCapability(ref objective, out IRowSmoothness<T>? known))
        {
            known.RowSmoothness(constants);
            state.CountPasses(1);
        }
        else
        {
            BlockCurvatures.Estimate(ref state, CurvatureProbe<T>.For(ref state, ref objective), constants);
        }

        _draws = new WeightedDraws<T>(ref state, constants);
    }

    /// <summary>Draws the rows and weights them.</summary>
    [Hook(Stage.Sample)]
    public readonly void Sample(ref SolverState<T> state) => _draws.Sample(ref state);
}
