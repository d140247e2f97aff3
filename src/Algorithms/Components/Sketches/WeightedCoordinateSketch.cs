namespace Composable;

/// <summary>
/// Coordinates drawn independently, each in proportion to its diagonal entry: the paper's "convenient probabilities".
/// If the matrix is not symmetric with a positive diagonal, in proportion to the row's squared norm, as in randomised
/// Kaczmarz.
/// </summary>
[Component(Slot.Sketch, typeof(WeightedCoordinateSketch<>), "coordinates drawn by the diagonal",
    Tasks = SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WeightedCoordinateSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="WeightedCoordinateSketchAttribute"/>.</summary>
public struct WeightedCoordinateSketch<T>(int size) : ICoordinateSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private AliasTable _table;

    /// <summary>Builds the table of probabilities.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        BalancedSizes.UseSketch(ref state, size);
        var diagonal = state.Reserve<T>(matrix.Rows);
        var norms = state.Reserve<T>(matrix.Rows);
        var scratch = state.Allocate<T>((long)matrix.Rows + matrix.Columns);
        OperatorProbes.DiagonalAndNorms<T>(matrix, diagonal, norms, scratch);
        bool isPositive = System.Numerics.Tensors.TensorPrimitives.Min<T>(diagonal) > T.Zero
            && OperatorProbes.IsSymmetric(ref state, matrix);
        _table = AliasTable.Create(ref state, isPositive ? diagonal.Span : norms.Span);
    }

    /// <summary>Draws the coordinates.</summary>
    [Hook(Stage.Sketch)]
    public readonly bool Sketch(ref SolverState<T> state)
    {
        foreach (ref int coordinate in state.Sketch.Coordinates)
            coordinate = _table.Draw(ref state.Random);

        state.Sketch.UseCoordinates();
        return true;
    }
}
