using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>Hands out buffers from a piece of the stack, then from a workspace.</summary>
internal unsafe struct Arena(Span<byte> stack, Workspace? acquired)
{
    private const int CacheLine = 64;

    /// <summary>A shorter buffer is not aligned to a cache line, since the padding would be a large share of it.</summary>
    private const int LeastAligned = 4 * CacheLine;

    private nint _next = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(stack));
    private long _left = stack.Length;
    private Workspace? _workspace = acquired;

    public Buffer<T> Take<T>(long length)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (length > Array.MaxLength)
            throw new InsufficientMemoryException($"A buffer of {length} items is longer than an array can be.");

        long bytes = length * sizeof(T);
        long alignment = bytes < LeastAligned ? sizeof(long) : CacheLine;
        if (bytes + alignment > _left)
        {
            _workspace ??= Workspace.Acquire(null);
            (_next, _left) = _workspace.NextBlock(bytes + alignment);
        }

        long padding = -(long)_next & (alignment - 1);
        var buffer = new Buffer<T>((T*)(_next + padding), (int)length);
        _next += (nint)(padding + bytes);
        _left -= padding + bytes;
        return buffer;
    }

    public void Release()
    {
        _workspace?.Release();
        _workspace = null;
        _left = 0;
    }
}
