namespace Composable;

/// <summary>
/// The next epoch starts from the mean of this one's m iterates with weights β^(m−t) (Zhao, Haskell and Tan 2017, option IV).
/// </summary>
[Component(Slot.Selection, typeof(GeometricAverage<>), "a geometric average of the iterates")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GeometricAverageAttribute : GeometricSelectionAttribute;

/// <summary>The component behind <see cref="GeometricAverageAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "only then does an epoch have several iterates")]
public struct GeometricAverage<T>(double beta)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private IterateBlend<T> _blend;

    /// <summary>Takes room for the mean.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _blend = new IterateBlend<T>(ref state, beta);

    /// <summary>Adds the iterate to the mean.</summary>
    [Hook(Stage.Track)]
    public void Track(ref SolverState<T> state) => _blend.Average(ref state);

    /// <summary>Moves to the mean.</summary>
    [Hook(Stage.Select)]
    public readonly void Select(ref SolverState<T> state) => _blend.Select(ref state);
}
