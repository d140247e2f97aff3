using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Runs an operation on a long vector in pieces of a fixed length, whose sums are added in order. Pieces also keep
/// TensorPrimitives from storing around the cache, which it does for long spans, when the next pass is about to read them.
/// </summary>
internal readonly ref struct VectorPass<T, TOperation>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result, Span<double> sums) : IChunkedWork
    where T : unmanaged, IFloatingPointIeee754<T>
    where TOperation : IVectorOperation<T>
{
    private const int Piece = 8192;
    private const int MostChunks = 64;

    private readonly ReadOnlySpan<T> _x = x;
    private readonly ReadOnlySpan<T> _y = y;
    private readonly ReadOnlySpan<T> _other = other;
    private readonly Span<T> _result = result;
    private readonly Span<double> _sums = sums;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Run(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, double factor, Span<T> result) =>
        x.Length < 3 * Piece ? TOperation.Run(x, y, other, factor.To<T>(), result).ToDouble() : RunLong(x, y, other, factor.To<T>(), result);

    public void Run(int chunk)
    {
        int pieces = ((_x.Length - 1) / Piece) + 1;
        double sum = 0;
        for (int piece = Parallelism.Boundary(pieces, chunk, _sums.Length); piece < Parallelism.Boundary(pieces, chunk + 1, _sums.Length); piece++)
        {
            int start = piece * Piece, length = Math.Min(Piece, _x.Length - start);
            sum += TOperation.Run(_x.Slice(start, length), _y.Slice(start, length), _other.Slice(start, length), factor, _result.IsEmpty ? [] : _result.Slice(start, length)).ToDouble();
        }

        _sums[chunk] = sum;
    }

    private static double RunLong(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> other, T factor, Span<T> result)
    {
        Span<double> sums = stackalloc double[Math.Min(MostChunks, ((x.Length - 1) / Piece) + 1)];
        var pass = new VectorPass<T, TOperation>(x, y, other, factor, result, sums);
        Parallelism.For(sums.Length, ref pass);
        double total = 0;
        foreach (double sum in sums)
            total += sum;

        return total;
    }
}
