namespace Composable;

/// <summary>
/// Random columns of the metric's factor L, so that the sketch preconditions the equation that it sketches
/// (Gower, Goldfarb and Richtárik 2016, "fact").
/// </summary>
[Component(Slot.Sketch, typeof(SelfConditioningSketch<>), "self-conditioning")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SelfConditioningSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="SelfConditioningSketchAttribute"/>.</summary>
[Requires(typeof(IFactoredMetric<>), "it draws columns of the metric's factor")]
public struct SelfConditioningSketch<T>(int size) : IBlockSketch, ISelfConditioningSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private CoordinateSketch<T> _coordinates = new(size);

    /// <summary>Makes room for the columns.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _coordinates.Initialize(ref state);

    /// <summary>D = L·I_C for a random set C.</summary>
    [Hook(Stage.Sketch)]
    public readonly bool Sketch<TMetric, TInitial>(ref SolverState<T> state, ref TMetric metric, ref TInitial initial)
        where TMetric : IFactoredMetric<T>
        where TInitial : IFactoredInitialMetric<T>
    {
        _coordinates.Sketch(ref state);
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            initial.ApplyFactor(state.Sketch.Direction(column));
            metric.UpdateFactorColumn(state.Sketch.Coordinates[column], state.Sketch.Direction(column));
        }

        return true;
    }
}
