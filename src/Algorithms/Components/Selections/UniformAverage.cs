namespace Composable;

/// <summary>The next epoch starts from the mean of this one's iterates (Zhao, Haskell and Tan 2017, option II).</summary>
[Component(Slot.Selection, typeof(UniformAverage<>), "the mean of the iterates")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class UniformAverageAttribute : Attribute;

/// <summary>The component behind <see cref="UniformAverageAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "only then does an epoch have several iterates")]
public struct UniformAverage<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private IterateBlend<T> _blend;

    /// <summary>Takes room for the mean.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _blend = new IterateBlend<T>(ref state, beta: 1);

    /// <summary>Adds the iterate to the mean.</summary>
    [Hook(Stage.Track)]
    public void Track(ref SolverState<T> state) => _blend.Average(ref state);

    /// <summary>Moves to the mean.</summary>
    [Hook(Stage.Select)]
    public readonly void Select(ref SolverState<T> state) => _blend.Select(ref state);
}
