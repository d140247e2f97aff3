namespace Composable;

/// <summary>
/// Draws a row with probability proportional to its weight (Mokhtari and Ribeiro 2015, section 5.3), so that every draw counts the same.
/// It helps when a rare class has a large weight. Unless the sum is an <see cref="IRowWeights{T}"/>, its rows weigh alike.
/// </summary>
[Component(Slot.Sampling, typeof(WeightedSampling<>), "by row weight")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WeightedSamplingAttribute : Attribute;

/// <summary>The component behind <see cref="WeightedSamplingAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "nothing else uses a batch")]
public struct WeightedSampling<T> : ISampling
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private WeightedDraws<T> _draws;

    /// <summary>Builds the table of probabilities.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        var weights = state.Reserve<T>(objective.Rows);
        if (state.TryGetCapability(ref objective, out IRowWeights<T>? weighted))
            weighted.RowWeights(weights);
        else
            weights.Span.Fill(T.One);

        _draws = new WeightedDraws<T>(ref state, weights);
    }

    /// <summary>Draws the rows and weights them.</summary>
    [Hook(Stage.Sample)]
    public readonly void Sample(ref SolverState<T> state) => _draws.Sample(ref state);
}
