namespace Composable;

/// <summary>Draws each row of a batch independently, all with the same probability.</summary>
[Component(Slot.Sampling, typeof(UniformSampling<>), "uniform, with replacement", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class UniformSamplingAttribute : Attribute;

/// <summary>The component behind <see cref="UniformSamplingAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "nothing else uses a batch")]
public readonly struct UniformSampling<T> : ISampling
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Sets the weights, which never change.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => state.BatchWeights.Fill((1.0 / state.BatchWeights.Length).To<T>());

    /// <summary>Draws the rows.</summary>
    [Hook(Stage.Sample)]
    public void Sample(ref SolverState<T> state)
    {
        foreach (ref int row in state.BatchRows)
            row = state.Random.Next(state.Rows);
    }
}
