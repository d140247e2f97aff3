using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>The Cholesky factors of a round's diagonal blocks, less the low-rank part. Each is made when it is first needed.</summary>
internal sealed class BlockFactors<T>(IMatrixBlocks<T> matrix, Buffer<T> diagonal, LowRankPart<T>? lowRank)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What the shift is multiplied by when a block has no factor.</summary>
    private const double ShiftGrowth = 25;

    private Buffer<T> _square;
    private Buffer<float> _triangles;
    private T[] _scales = [];
    private bool[] _isFactored = [];
    private int _stride;

    // A block's diagonal is raised by this share of the matrix's, so that a semidefinite one has a factor. It must be well above both the
    // rounding of T and the square of the rounding of float, in which the factor is kept.
    private double _shift = typeof(T) == typeof(float) ? 4e-6 : 1e-11;

    /// <summary>A block that needs a larger shift than this is indefinite beyond rounding.</summary>
    private static double MostShift => typeof(T) == typeof(float) ? 1e-2 : 1e-6;

    /// <summary>Forgets all factors, and makes room for a round's. Room that a later round may need is reserved at once, untouched.</summary>
    public void Reset(ref SolverState<T> state, (int Count, int Size) blocks, int mostSize)
    {
        long most = Math.Max(blocks.Size, mostSize), triangle = blocks.Size * (blocks.Size + 1L) / 2;
        long planned = BlockPlan.MostPartitions * (matrix.Rows + most) * (most + 1) / 2;
        if (_square.Length < (long)blocks.Size * blocks.Size)
            _square = state.Reserve<T>(most * most);
        if (_triangles.Length < blocks.Count * triangle)
            _triangles = state.Reserve<float>(Math.Max(blocks.Count * triangle, Math.Min(planned, Array.MaxLength)));

        _stride = (int)triangle;
        _scales = new T[blocks.Size];
        _isFactored = new bool[blocks.Count];
    }

    /// <summary>Factors a block unless that has been done, and readies it for <see cref="Solve"/>. Returns false if it is indefinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(int number, ReadOnlySpan<int> coordinates)
    {
        var scales = _scales.AsSpan(0, coordinates.Length);
        for (int i = 0; i < scales.Length; i++)
            scales[i] = T.One / T.Sqrt(diagonal[coordinates[i]]);

        while (!_isFactored[number] && _shift <= MostShift)
        {
            BlockProducts.CopyTriangle(matrix, coordinates, _square.Span);
            lowRank?.SubtractFrom(_square, coordinates);
            for (int i = 0; i < scales.Length; i++)
                _square[i * (scales.Length + 1)] += _shift.To<T>() * diagonal[coordinates[i]];

            _isFactored[number] = Cholesky.TryFactor<T>(_square, scales.Length);
            if (_isFactored[number])
                NarrowTriangle<T>.Pack(_square, scales, _triangles.Row(number, _stride));
            else
                _shift *= ShiftGrowth;
        }

        return _isFactored[number];
    }

    /// <summary>Replaces a vector by the block's inverse times it.</summary>
    public void Solve(int number, Span<T> vector)
    {
        Vectors.Multiply<T>(vector, _scales.AsSpan(0, vector.Length), 1, vector);
        NarrowTriangle<T>.Solve(_triangles.Row(number, _stride), vector);
        Vectors.Multiply<T>(vector, _scales.AsSpan(0, vector.Length), 1, vector);
    }
}
