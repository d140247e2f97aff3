namespace Composable;

/// <summary>Stands in for the rows' Lipschitz constants, from the curvature of blocks of neighbouring rows.</summary>
internal static class BlockCurvatures
{
    /// <summary>Each block costs a few calls of the objective, whose fixed cost would outweigh a pass if every row had its own.</summary>
    private const int MostBlocks = 1024;

    /// <summary>The blocks times the variables stay below this, since a call and its norms cost O(d).</summary>
    private const int MostWork = 1 << 22;

    /// <summary>A block's curvature is measured on a sample of its rows, so that on large data all blocks cost a small part of a pass.</summary>
    private const int MostRowsOfABlock = 16;

    /// <summary>
    /// Writes for each row its block's curvature plus the mean of all. A row that is flat here may be sharp elsewhere, and the mean
    /// keeps its weight within twice that of uniform sampling.
    /// </summary>
    public static void Estimate<T>(ref SolverState<T> state, CurvatureProbe<T> probe, Buffer<T> constants)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rows = constants.Length, blocks = Math.Min(rows, Math.Clamp(MostWork / state.Dimension, 1, MostBlocks));
        var power = new PowerMethod<T>(ref state, probe);
        var room = new SpreadRows<T>(ref state, MostRowsOfABlock);
        double mean = 0;
        for (int block = 0; block < blocks; block++)
        {
            int first = Parallelism.Boundary(rows, block, blocks), count = Parallelism.Boundary(rows, block + 1, blocks) - first;
            var batch = room.Draw(ref state.Random, Math.Min(count, MostRowsOfABlock), count, first);
            double curvature = power.Curvature(ref state, batch);
            constants.Span.Slice(first, count).Fill(curvature.To<T>());
            mean += curvature * count / rows;
        }

        foreach (ref T constant in constants.Span)
            constant = (0.5 * (constant.ToDouble() + mean)).To<T>();
    }
}
