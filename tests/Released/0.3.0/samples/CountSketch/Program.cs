using System.Numerics;
using Composable;
using Composable.Authoring;

var problem = Synthetic.Logistic(rows: 5000, columns: 30);
var result = CountSolver.Minimize(problem, new double[problem.Dimension]);
Console.WriteLine(result);
return result.Converged ? 0 : 1;

[Solver, Svrg, CountSketch(Size = 6)]
internal static partial class CountSolver;

/// <summary>Deals each variable to one of a few columns, with a random sign.</summary>
[Component(Slot.Sketch, typeof(CountSketch<>), "a count sketch")]
[AttributeUsage(AttributeTargets.Class)]
internal sealed class CountSketchAttribute : Attribute
{
    /// <summary>The number of columns.</summary>
    [Setting(4, AtLeast = 1, Option = "SketchSize")]
    public int Size { get; set; }
}

internal readonly struct CountSketch<T>(int size) : IBlockSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => state.UseSketch(size);

    [Hook(Stage.Sketch)]
    public static bool Draw(ref SolverState<T> state)
    {
        state.Sketch.Directions.Clear();
        for (int i = 0; i < state.Sketch.Dimension; i++)
            state.Sketch.Direction(state.Random.Next(state.Sketch.Columns))[i] = state.Random.Next(2) == 0 ? T.One : -T.One;

        return true;
    }
}
