using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>Memory that starts on a cache line, and keeps its content when it grows.</summary>
internal struct GrowingBlock
{
    private const int LineBytes = 64;
    private const int WordsInLine = LineBytes / sizeof(long);

    /// <summary>What follows may be another thread's block. The processor reads ahead, and would take its lines away from that thread.</summary>
    private const int GapWords = 16 * WordsInLine;

    /// <summary>To allocate this much again after a full collection takes little time beside the work that fills it.</summary>
    private const long MostKeptBytes = 8 << 20;

    private long[]? _words;
    private WeakReference<long[]>? _loose;
    private int _first;
    private long _bytes;

    /// <param name="length">The number of elements.</param>
    /// <param name="holdsMuch">Is set when the block comes to hold more than it should keep.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TElement> Take<TElement>(int length, ref bool holdsMuch)
        where TElement : struct
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (RuntimeHelpers.IsReferenceOrContainsReferences<TElement>())
            throw new NotSupportedException("Only numbers can be kept here.");

        long bytes = (long)length * Unsafe.SizeOf<TElement>();
        if (_words is null || bytes > _bytes)
            holdsMuch |= Provide(bytes);

        return MemoryMarshal.CreateSpan(ref Unsafe.As<long, TElement>(ref _words![_first]), length);
    }

    /// <summary>Lets the collector have a large block. Until it does, the next use finds the block again.</summary>
    public void Loosen()
    {
        if (_words is null || _bytes <= MostKeptBytes)
            return;

        _loose ??= new(_words);
        _words = null;
    }

    /// <summary>Returns whether the block is now a large one.</summary>
    private bool Provide(long bytes)
    {
        if (_words is null && _loose?.TryGetTarget(out _words) != true)
            _bytes = 0;

        if (_words is null || bytes > _bytes)
            Grow(bytes);

        return _bytes > MostKeptBytes;
    }

    private unsafe void Grow(long bytes)
    {
        // Doubling keeps the copies in proportion to the final size.
        long count = Math.Max(bytes / sizeof(long), Math.Min(2 * _bytes / sizeof(long), Array.MaxLength / 2)) + 1;
        long[] words = GC.AllocateArray<long>(checked((int)(count + WordsInLine + GapWords)), pinned: true);
        int first = (int)(-(nint)Unsafe.AsPointer(ref words[0]) & (LineBytes - 1)) / sizeof(long);
        _words?.AsSpan(_first, (int)(_bytes / sizeof(long))).CopyTo(words.AsSpan(first));
        _words = words;
        _loose = null;
        _first = first;
        _bytes = count * sizeof(long);
    }
}
