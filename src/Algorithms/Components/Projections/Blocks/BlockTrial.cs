namespace Composable;

/// <summary>
/// Tells in a small part of a pass whether a matrix is worth factors, by running conjugate gradients on a few blocks.
/// A block's eigenvalues lie among the matrix's, so a hard block means a hard matrix. The factor of an easy one would gain little.
/// </summary>
internal static class BlockTrial
{
    /// <summary>A block has this many times √n rows, about as the first blocks of a run do.</summary>
    private const double SizePerRoot = 3.5;

    /// <summary>One block of random coordinates, and then some of related ones. One of those alone may be a heap of equal points.</summary>
    private const int Trials = 3;

    /// <summary>A run with factors takes at least as long as this many passes, and this many more for each digit.</summary>
    private const double FactorPasses = 9, PassesPerDigit = 1.2;

    /// <summary>A block's diagonal may be more even than the matrix's, so scaling is left out only for this share of its iterations.</summary>
    private const double ClearlyFewer = 0.8;

    /// <summary>Whether the matrix looks positive definite, and each block is solved in fewer iterations than factors would cost passes.</summary>
    /// <param name="state">A run on the matrix.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="isUniform">Whether that goes clearly faster without scaling by the diagonal.</param>
    public static bool IsEasy<T>(ref SolverState<T> state, IMatrixBlocks<T> matrix, out bool isUniform)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        isUniform = false;
        var diagonal = OperatorProbes.Diagonal(ref state, matrix);
        bool isPositive = System.Numerics.Tensors.TensorPrimitives.Min<T>(diagonal) > T.Zero;
        if (!isPositive || !OperatorProbes.LooksSymmetric(ref state.Random, matrix, diagonal))
            return false;

        var order = state.Reserve<int>(matrix.Rows);
        var bisection = new Bisection<T>(ref state, matrix);
        int size = (int)Math.Min(matrix.Rows, SizePerRoot * Math.Sqrt(matrix.Rows));
        var block = state.Reserve<T>((long)size * size);
        double unscaled = 0, scaled = 0;
        for (int trial = 0; trial < Trials && double.IsFinite(Math.Min(unscaled, scaled)); trial++)
        {
            BlockProducts.Consecutive(order, 0, order.Length);
            var members = trial == 0 ? Shuffle.Draw(ref state.Random, order.Span, size) : Related(ref state.Random, bisection, order, size);
            matrix.CopyBlock(members, members, block);
            unscaled += Iterations(ref state, block, size);
            ScaleToUnitDiagonal(ref state, block, size);
            scaled += Iterations(ref state, block, size);
        }

        isUniform = unscaled < ClearlyFewer * scaled;
        return isUniform || double.IsFinite(scaled);
    }

    private static Span<int> Related<T>(scoped ref RandomSource random, Bisection<T> bisection, Span<int> members, int size)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        while (members.Length > size)
        {
            int kept = Math.Max(size, members.Length / 2);
            bisection.Cut(ref random, members, kept);
            members = members[..kept];
        }

        return members;
    }

    private static void ScaleToUnitDiagonal<T>(ref SolverState<T> state, Buffer<T> block, int size)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scales = state.Reserve<T>(size);
        for (int i = 0; i < size; i++)
            scales[i] = T.One / T.Sqrt(block[i * (size + 1)]);
        for (int i = 0; i < size; i++)
            Vectors.Multiply<T>(block.Row(i, size), scales, scales[i].ToDouble(), block.Row(i, size));
    }

    /// <summary>Infinite if there would be too many.</summary>
    private static double Iterations<T>(ref SolverState<T> state, Buffer<T> block, int size)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Beyond the default tolerance, rounding would decide.
        double tolerance = Math.Max(ResidualTest<T>.ToleranceOf(state.Options), ResidualTest<T>.ToleranceOf(new SolverOptions()));
        var room = state.Reserve<T>(4L * size);
        var product = room.Row(3, size);
        state.Random.FillGaussian(room.Row(0, size));
        var solve = new ConjugateGradient<T>(room.Row(0, size), room.Row(1, size), room.Row(2, size));
        double target = tolerance * tolerance * solve.Turn(solve.Residual);
        for (int iteration = 1; iteration <= FactorPasses - (PassesPerDigit * Math.Log10(tolerance)); iteration++)
        {
            for (int i = 0; i < size; i++)
                product[i] = Vectors.Dot<T>(block.Row(i, size), solve.Search).To<T>();

            if (solve.Advance(product) == 0)
                break;
            if (solve.Turn(solve.Residual) <= target)
                return iteration;
        }

        return double.PositiveInfinity;
    }
}
