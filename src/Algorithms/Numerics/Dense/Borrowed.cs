using System.Buffers;

namespace Composable.Kernels;

/// <summary>Memory with any content from the shared pool, for a routine that has no workspace.</summary>
internal readonly ref struct Borrowed<T>(int length)
{
    private readonly T[] _array = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => _array.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
