using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Runs an operation on a long vector in pieces of a fixed length, whose sums are added in order. Pieces also keep
/// TensorPrimitives from storing around the cache, which it does for long spans, when the next pass is about to read them.
/// </summary>
internal readonly ref struct VectorPass<T, TOperation>(
    ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result, int chunks)
    : IChunkedSum
    where T : unmanaged, IFloatingPointIeee754<T>
    where TOperation : IVectorOperation<T>
{
    /// <summary>The items in a piece. It fixes the order of the sums, so it must not depend on the machine.</summary>
    private const int Piece = 8192;

    /// <summary>Enough chunks to keep many cores busy, and few enough that claiming them costs little.</summary>
    private const int MostChunks = 64;

    /// <summary>Fewer pieces do not repay a second thread.</summary>
    private const int LeastPieces = 3;

    private readonly ReadOnlySpan<T> _x = x;
    private readonly ReadOnlySpan<T> _y = y;
    private readonly ReadOnlySpan<T> _other = other;
    private readonly Span<T> _result = result;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, double factor, Span<T> result)
    {
        if (y.Length != x.Length || other.Length != x.Length)
            Lengths.ThrowUnequal(x.Length, y.Length != x.Length ? y.Length : other.Length);

        return x.Length < LeastPieces * Piece
            ? TOperation.Run(x, y, other, factor.To<T>(), result).ToDouble()
            : RunLong(x, y, other, factor.To<T>(), result);
    }

    public double Run(int chunk)
    {
        int pieces = Pieces(_x.Length);
        int end = Parallelism.Boundary(pieces, chunk + 1, chunks);
        double sum = 0;
        for (int piece = Parallelism.Boundary(pieces, chunk, chunks); piece < end; piece++)
        {
            int start = piece * Piece;
            var range = start..(start + Math.Min(Piece, _x.Length - start));
            sum += TOperation.Run(_x[range], _y[range], _other[range], factor, _result.IsEmpty ? [] : _result[range]).ToDouble();
        }

        return sum;
    }

    private static int Pieces(int length) => ((length - 1) / Piece) + 1;

    private static double RunLong(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        int chunks = Math.Min(MostChunks, Pieces(x.Length));
        return Parallelism.Sum(chunks, new VectorPass<T, TOperation>(x, y, other, factor, result, chunks));
    }
}
