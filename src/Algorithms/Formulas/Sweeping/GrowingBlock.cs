using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>Memory that starts on a cache line, and keeps its content when it grows.</summary>
internal struct GrowingBlock
{
    private const int LineBytes = 64;
    private const int WordsInLine = LineBytes / sizeof(long);

    private long[]? _words;
    private int _first;
    private long _bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TElement> Take<TElement>(int length)
        where TElement : struct
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (RuntimeHelpers.IsReferenceOrContainsReferences<TElement>())
            throw new NotSupportedException("Only numbers can be kept here.");

        long bytes = (long)length * Unsafe.SizeOf<TElement>();
        if (_words is null || bytes > _bytes)
            Grow(bytes);

        return MemoryMarshal.CreateSpan(ref Unsafe.As<long, TElement>(ref _words![_first]), length);
    }

    private unsafe void Grow(long bytes)
    {
        // Doubling keeps the copies in proportion to the final size.
        long count = Math.Max(bytes / sizeof(long), Math.Min(2 * _bytes / sizeof(long), Array.MaxLength / 2)) + 1;
        long[] words = GC.AllocateArray<long>(checked((int)(count + WordsInLine)), pinned: true);
        int first = (int)(-(nint)Unsafe.AsPointer(ref words[0]) & (LineBytes - 1)) / sizeof(long);
        _words?.AsSpan(_first, (int)(_bytes / sizeof(long))).CopyTo(words.AsSpan(first));
        _words = words;
        _first = first;
        _bytes = count * sizeof(long);
    }
}
