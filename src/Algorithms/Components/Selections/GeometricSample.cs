namespace Composable;

/// <summary>
/// The next epoch starts from iterate t of this one's m, with probability in proportion to β^(m−t) (Zhao, Haskell and
/// Tan 2017, option III).
/// </summary>
[Component(Slot.Selection, typeof(GeometricSample<>), "an iterate drawn with geometric weights")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GeometricSampleAttribute : GeometricSelectionAttribute;

/// <summary>The component behind <see cref="GeometricSampleAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "only then does an epoch have several iterates")]
public struct GeometricSample<T>(double beta)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private IterateBlend<T> _blend;

    /// <summary>Takes room for the chosen iterate.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _blend = new IterateBlend<T>(ref state, beta);

    /// <summary>Gives the iterate its chance to be chosen.</summary>
    [Hook(Stage.Track)]
    public void Track(ref SolverState<T> state) => _blend.Sample(ref state);

    /// <summary>Moves to the chosen iterate.</summary>
    [Hook(Stage.Select)]
    public readonly void Select(ref SolverState<T> state) => _blend.Select(ref state);
}
