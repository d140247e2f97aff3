namespace Composable;

/// <summary>
/// Columns of independent standard normal numbers, drawn anew at every step (Gower, Goldfarb and Richtárik 2016,
/// "gauss").
/// </summary>
[Component(Slot.Sketch, typeof(GaussianSketch<>), "Gaussian",
    Tasks = SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert, Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GaussianSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="GaussianSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public readonly struct GaussianSketch<T>(int size) : IBlockSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Makes room for the columns.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => BalancedSizes.UseSketch(ref state, size);

    /// <summary>Draws the columns.</summary>
    [Hook(Stage.Sketch)]
    public bool Sketch(ref SolverState<T> state)
    {
        state.Random.FillGaussian(state.Sketch.Directions);
        return true;
    }
}
