using System.Buffers;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Cuts a set of coordinates in two by a random combination of their distances from a few of them, much as a random plane cuts a set of
/// points. The distance of i and j is √(−log(|aᵢⱼ|/√(aᵢᵢ·aⱼⱼ))), which in a Gaussian kernel is that of their points.
/// </summary>
internal sealed class Bisection<T>(ref SolverState<T> state, IMatrixBlocks<T> matrix)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows by which a set is cut.</summary>
    private const int Landmarks = 16;

    /// <summary>The search for the threshold halves its range up to this many times. Keys that are closer than that count as equal.</summary>
    private const int MostHalvings = 48;

    private readonly IMatrixBlocks<T> _matrix = matrix;
    private readonly Buffer<T> _diagonal = OperatorProbes.Diagonal(ref state, matrix);
    private readonly Buffer<double> _keys = state.Reserve<double>(state.Rows);
    private readonly Buffer<int> _later = state.Reserve<int>(state.Rows);

    /// <summary>Moves the members with the lowest keys to the front. Both parts, and equal keys, keep their order, which suits a band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut(ref RandomSource random, Span<int> members, int count)
    {
        Span<int> landmarks = stackalloc int[Landmarks];
        Span<double> factors = stackalloc double[Landmarks];

        // The factors come in pairs of opposite sign, so that being far from everything counts for nothing.
        random.FillGaussian(factors[..(Landmarks / 2)]);
        for (int k = 0; k < Landmarks; k++)
        {
            landmarks[k] = members[random.Next(members.Length)];
            factors[k] = k < Landmarks / 2 ? factors[k] : -factors[k - (Landmarks / 2)];
        }

        var keys = _keys.Span[..members.Length];
        Parallelism.For(BlockProducts.Tiles(keys.Length, BlockProducts.TileColumns), new Keying(this, landmarks, factors, members, keys));

        var (low, high) = Threshold(keys, count);
        int ties = count - CountBelow(keys, low), front = 0;
        for (int j = 0; j < keys.Length; j++)
        {
            bool isTie = keys[j] >= low && keys[j] <= high && ties > 0;
            ties -= isTie ? 1 : 0;
            if (keys[j] < low || isTie)
            {
                members[front] = members[j];
                front++;
            }
            else
            {
                _later[j - front] = members[j];
            }
        }

        _later.Span[..(members.Length - front)].CopyTo(members[front..]);
    }

    /// <summary>Up to a factor. A number's bits are a rough logarithm, which is finite at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Distance(double correlation) =>
        Math.Sqrt(Math.Abs(BitConverter.DoubleToInt64Bits(1.0) - BitConverter.DoubleToInt64Bits(Math.Abs(correlation))));

    /// <summary>A narrow range with at most <paramref name="count"/> keys below it, and at least as many up to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Low, double High) Threshold(ReadOnlySpan<double> keys, int count)
    {
        double low = double.MaxValue, high = double.MinValue;
        foreach (double key in keys)
            (low, high) = (Math.Min(low, key), Math.Max(high, key));

        for (int halving = 0; halving < MostHalvings && low < high; halving++)
        {
            double middle = (low + high) / 2;
            int below = CountBelow(keys, middle);
            (low, high) = (below <= count ? middle : low, below >= count ? middle : high);
        }

        return (low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountBelow(ReadOnlySpan<double> keys, double threshold)
    {
        int count = 0;
        foreach (double key in keys)
            count += key < threshold ? 1 : 0;

        return count;
    }

    private readonly ref struct Keying(
        Bisection<T> owner, ReadOnlySpan<int> landmarks, ReadOnlySpan<double> factors, ReadOnlySpan<int> members, Span<double> keys)
        : IChunkedWork
    {
        private readonly ReadOnlySpan<int> _landmarks = landmarks, _members = members;
        private readonly ReadOnlySpan<double> _factors = factors;
        private readonly Span<double> _keys = keys;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int chunk)
        {
            var columns = BlockProducts.Part(_members, chunk * BlockProducts.TileColumns, BlockProducts.TileColumns);
            var keys = _keys.Slice(chunk * BlockProducts.TileColumns, columns.Length);
            var tile = ArrayPool<T>.Shared.Rent(Landmarks * columns.Length);
            owner._matrix.CopyBlock(_landmarks, columns, tile.AsSpan(0, Landmarks * columns.Length));
            Span<double> scales = stackalloc double[Landmarks];
            for (int k = 0; k < Landmarks; k++)
                scales[k] = 1 / Math.Sqrt(owner._diagonal[_landmarks[k]].ToDouble());

            for (int j = 0; j < keys.Length; j++)
            {
                double scale = 1 / Math.Sqrt(owner._diagonal[columns[j]].ToDouble()), key = 0;
                for (int k = 0; k < Landmarks; k++)
                    key += _factors[k] * Distance(tile[(k * keys.Length) + j].ToDouble() * scales[k] * scale);

                keys[j] = key;
            }

            ArrayPool<T>.Shared.Return(tile);
        }
    }
}
