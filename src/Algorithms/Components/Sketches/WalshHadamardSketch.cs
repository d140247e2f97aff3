namespace Composable;

/// <summary>
/// Distinct columns of a Walsh-Hadamard matrix whose rows have random signs, drawn anew at every step. The matrix has
/// the next power of two as its size, and is cut to the dimension.
/// </summary>
[Component(Slot.Sketch, typeof(WalshHadamardSketch<>), "Walsh-Hadamard",
    Tasks = SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WalshHadamardSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="WalshHadamardSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public struct WalshHadamardSketch<T>(int size) : IBlockSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Shuffle _shuffle;
    private Buffer<T> _signs;

    /// <summary>Makes room for the columns.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        BalancedSizes.UseSketch(ref state, size);
        _shuffle = Shuffle.Create(ref state, (int)BitOperations.RoundUpToPowerOf2((uint)state.Sketch.Dimension));
        _signs = state.Reserve<T>(state.Sketch.Dimension);
    }

    /// <summary>Draws the signs and the columns.</summary>
    [Hook(Stage.Sketch)]
    public readonly bool Sketch(ref SolverState<T> state)
    {
        foreach (ref T sign in _signs.Span)
            sign = T.CreateTruncating((2 * state.Random.Next(2)) - 1);

        var chosen = _shuffle.Draw(ref state.Random, state.Sketch.Columns);
        for (int k = 0; k < chosen.Length; k++)
        {
            // Each bit of the column's number doubles it: the second half repeats the first, or negates it.
            var column = state.Sketch.Direction(k);
            column[0] = T.One;
            for (int done = 1; done < column.Length; done *= 2)
            {
                int count = Math.Min(done, column.Length - done);
                double secondSign = (chosen[k] & done) == 0 ? 1 : -1;
                Vectors.Scale<T>(column[..count], secondSign, column[done..]);
            }

            Vectors.Multiply<T>(column, _signs, 1, column);
        }

        return true;
    }
}
