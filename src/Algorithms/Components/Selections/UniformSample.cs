namespace Composable;

/// <summary>
/// The next epoch starts from one of this one's iterates, drawn uniformly (Zhao, Haskell and Tan 2017, option I).
/// </summary>
[Component(Slot.Selection, typeof(UniformSample<>), "an iterate drawn uniformly")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class UniformSampleAttribute : Attribute;

/// <summary>The component behind <see cref="UniformSampleAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "only then does an epoch have several iterates")]
public struct UniformSample<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private IterateBlend<T> _blend;

    /// <summary>Takes room for the chosen iterate.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _blend = new IterateBlend<T>(ref state, beta: 1);

    /// <summary>Gives the iterate its chance to be chosen.</summary>
    [Hook(Stage.Track)]
    public void Track(ref SolverState<T> state) => _blend.Sample(ref state);

    /// <summary>Moves to the chosen iterate.</summary>
    [Hook(Stage.Select)]
    public readonly void Select(ref SolverState<T> state) => _blend.Select(ref state);
}
