namespace Composable;

/// <summary>Distinct columns of the identity, drawn uniformly at every step.</summary>
[Component(Slot.Sketch, typeof(CoordinateSketch<>), "random coordinates",
    Tasks = SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class CoordinateSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="CoordinateSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public struct CoordinateSketch<T>(int size) : ICoordinateSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Shuffle _shuffle;

    /// <summary>Makes room for the columns.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        BalancedSizes.UseSketch(ref state, size);
        _shuffle = Shuffle.Create(ref state, state.Sketch.Dimension);
    }

    /// <summary>Draws the coordinates.</summary>
    [Hook(Stage.Sketch)]
    public readonly bool Sketch(ref SolverState<T> state)
    {
        _shuffle.Draw(ref state.Random, state.Sketch.Columns).CopyTo(state.Sketch.Coordinates);
        state.Sketch.UseCoordinates();
        return true;
    }
}
