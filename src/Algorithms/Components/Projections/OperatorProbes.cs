namespace Composable;

/// <summary>What can be learnt about a matrix from its products.</summary>
internal static class OperatorProbes
{
    /// <summary>An entry of one product can be near 0 by chance, so its scale is summed over several.</summary>
    private const int SymmetryTrials = 4;

    /// <summary>The relative difference of A·u and Aᵀ·u that rounding in a long row can explain.</summary>
    private const double FloatAsymmetry = 1e-4, DoubleAsymmetry = 1e-11;

    /// <summary>A sample of a matrix has this many runs of as many neighbouring coordinates, which see a narrow band too.</summary>
    private const int SampledRuns = 8;

    /// <summary>Entries that were computed in float may differ from their mirror images by this share of √(aᵢᵢ·aⱼⱼ).</summary>
    private const double SampledAsymmetry = 1e-5;

    /// <summary>The matrix as a source of blocks.</summary>
    /// <exception cref="ArgumentException">It is none, or is not square.</exception>
    public static IMatrixBlocks<T> SquareBlocks<T, TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TMatrix : ILinearOperator<T> =>
        state.TryGetCapability(ref matrix, out IMatrixBlocks<T>? blocks) && blocks.Rows == blocks.Columns
            ? blocks
            : throw new ArgumentException(
                "This solver needs a square matrix that gives its blocks, as a dense or a function matrix does. SystemSolver takes any matrix.",
                nameof(matrix));

    public static Buffer<T> Diagonal<T>(ref SolverState<T> state, IMatrixBlocks<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var diagonal = state.Reserve<T>(matrix.Rows);
        for (int i = 0; i < diagonal.Length; i++)
            matrix.CopyBlock([i], [i], diagonal.Row(i, 1));

        return diagonal;
    }

    /// <summary>Whether a small random block of a matrix with this positive diagonal is nearly symmetric.</summary>
    public static bool LooksSymmetric<T>(ref RandomSource random, IMatrixBlocks<T> matrix, Buffer<T> diagonal)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sample = new int[Math.Min(matrix.Rows, SampledRuns * SampledRuns)];
        int mostGap = (matrix.Rows - sample.Length) / SampledRuns;
        for (int i = 0, next = 0; i < sample.Length; i++, next++)
        {
            next += i % SampledRuns == 0 ? random.Next(mostGap + 1) : 0;
            sample[i] = next;
        }

        var block = new T[sample.Length * sample.Length];
        matrix.CopyBlock(sample, sample, block);
        for (int place = 0; place < block.Length; place++)
        {
            var (i, j) = Math.DivRem(place, sample.Length);
            double scale = Math.Sqrt(diagonal[sample[i]].ToDouble()) * Math.Sqrt(diagonal[sample[j]].ToDouble());
            if (Math.Abs((block[place] - block[(j * sample.Length) + i]).ToDouble()) > SampledAsymmetry * scale)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Compares A·u with Aᵀ·u for a random u. Each entry is held to the rounding of its own row, so small rows count
    /// too. An interrupted run is about to end, and does not wait for all trials.
    /// </summary>
    public static bool IsSymmetric<T>(ref SolverState<T> state, ILinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (matrix.Rows != matrix.Columns)
            return false;

        int size = matrix.Rows;
        var memory = state.Allocate<T>(5L * size);
        var probe = memory.Row(0, size);
        var left = memory.Row(1, size);
        var right = memory.Row(2, size);
        var scales = memory.Row(3, size);
        var misfits = memory.Row(4, size);
        for (int trial = 0; trial < SymmetryTrials && !state.Interruption.IsDue; trial++)
        {
            state.Random.FillGaussian(probe);
            matrix.Multiply(probe, left);
            matrix.MultiplyTransposed(probe, right);
            for (int i = 0; i < size; i++)
            {
                scales[i] += T.Abs(left[i]);
                misfits[i] += T.Abs(left[i] - right[i]);
            }
        }

        Vectors.AddScaled<T>(misfits, typeof(T) == typeof(float) ? -FloatAsymmetry : -DoubleAsymmetry, scales);
        return System.Numerics.Tensors.TensorPrimitives.Max<T>(misfits) <= T.Zero;
    }

    /// <summary>
    /// Writes the diagonal and the rows' squared norms. Zeroed <paramref name="scratch"/> has room for a row and a
    /// column.
    /// </summary>
    public static void DiagonalAndNorms<T>(ILinearOperator<T> matrix, Span<T> diagonal, Span<T> norms, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> row = scratch[..matrix.Columns], unit = scratch.Slice(matrix.Columns, matrix.Rows);
        for (int i = 0; i < matrix.Rows; i++)
        {
            if (matrix is IStoredRows<T> stored)
            {
                norms[i] = stored.SquaredRowNorm(i);
                stored.AddRows([i], [T.One], row);
                diagonal[i] = i < row.Length ? row[i] : T.Zero;
                stored.AddRows([i], [-T.One], row);
                continue;
            }

            unit[i] = T.One;
            matrix.MultiplyTransposed(unit, row);
            unit[i] = T.Zero;
            diagonal[i] = i < row.Length ? row[i] : T.Zero;
            norms[i] = Vectors.Dot<T>(row, row).To<T>();
        }
    }

    /// <summary>
    /// Whether a change of the point and that of A times it show, beyond rounding, that A has a direction of negative
    /// curvature.
    /// </summary>
    public static bool ShowsNegativeCurvature<T>(ReadOnlySpan<T> step, ReadOnlySpan<T> product)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Vectors.Dot(step, product) < -Math.Sqrt(Precision<T>.Epsilon) * Vectors.Norm(step) * Vectors.Norm(product);
}
