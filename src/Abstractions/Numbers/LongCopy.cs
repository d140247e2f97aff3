using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A copy that shares a long vector among the cores as other vector passes do, so that each part stays in its core's
/// cache.
/// </summary>
internal readonly ref struct LongCopy<T>(ReadOnlySpan<T> source, Span<T> target) : IChunkedWork
{
    /// <summary>The length of a piece, as in the other vector passes.</summary>
    private const int Piece = 8192;

    /// <summary>Fewer pieces do not repay a second thread.</summary>
    private const int LeastPieces = 3;

    /// <summary>For so few items a loop beats the call, and its stores can be forwarded to the loads that follow.</summary>
    private const int MostByLoop = 4;

    private readonly ReadOnlySpan<T> _source = source;
    private readonly Span<T> _target = target;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(ReadOnlySpan<T> source, Span<T> target)
    {
        if (source.Length <= MostByLoop)
        {
            for (int i = 0; i < source.Length; i++)
                target[i] = source[i];
        }
        else if (source.Length < LeastPieces * Piece)
        {
            source.CopyTo(target);
        }
        else
        {
            RunLong(source, target);
        }
    }

    public void Run(int chunk)
    {
        int start = chunk * Piece;
        _source.Slice(start, Math.Min(Piece, _source.Length - start)).CopyTo(_target[start..]);
    }

    private static void RunLong(ReadOnlySpan<T> source, Span<T> target) =>
        Parallelism.For(((source.Length - 1) / Piece) + 1, new LongCopy<T>(source, target));
}
