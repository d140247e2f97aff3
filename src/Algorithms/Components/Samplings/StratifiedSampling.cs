namespace Composable;

/// <summary>
/// Cuts the rows into equal stretches and draws a row from each, or for a large batch a run of 4 to 256. All rows are equally
/// likely. The batch is in the data's order, so it is read faster than a uniform one, and sorted data is covered evenly.
/// Hessian batches are drawn likewise.
/// </summary>
[Component(Slot.Sampling, typeof(StratifiedSampling<>), "from equal stretches of the rows", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class StratifiedSamplingAttribute : Attribute;

/// <summary>The component behind <see cref="StratifiedSamplingAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "nothing else uses a batch")]
public readonly struct StratifiedSampling<T> : ISampling
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Sets the weights, which never change.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        default(UniformSampling<T>).Initialize(ref state);
        state.Shared<BatchNote>().IsStratified = true;
    }

    /// <summary>Draws the rows.</summary>
    [Hook(Stage.Sample)]
    public void Sample(ref SolverState<T> state) => Strata.Draw(ref state.Random, state.Rows, state.BatchRows);
}
