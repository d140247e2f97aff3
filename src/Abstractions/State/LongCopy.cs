namespace Composable;

/// <summary>A copy that shares a long vector among the cores as other vector passes do, so that each part stays in its core's cache.</summary>
internal readonly ref struct LongCopy<T>(ReadOnlySpan<T> source, Span<T> target) : IChunkedWork
{
    private const int Piece = 8192;

    private readonly ReadOnlySpan<T> _source = source;
    private readonly Span<T> _target = target;

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public static void Run(ReadOnlySpan<T> source, Span<T> target)
    {
        // For a few items a loop beats the call, and its stores can be forwarded to the loads that follow.
        if (source.Length >= 3 * Piece)
            RunLong(source, target);
        else if (source.Length > 4)
            source.CopyTo(target);

        for (int i = 0; source.Length <= 4 && i < source.Length; i++)
            target[i] = source[i];
    }

    public void Run(int chunk) => _source.Slice(chunk * Piece, Math.Min(Piece, _source.Length - (chunk * Piece))).CopyTo(_target[(chunk * Piece)..]);

    private static void RunLong(ReadOnlySpan<T> source, Span<T> target)
    {
        var copy = new LongCopy<T>(source, target);
        Parallelism.For(((source.Length - 1) / Piece) + 1, ref copy);
    }
}
