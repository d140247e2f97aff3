namespace Composable.Kernels;

/// <summary>Buffers that share huge pages, and live as long as this object does.</summary>
internal sealed class GrowingMemory
{
    private Arena _arena = new(default, new Workspace());

    /// <summary>
    /// The first items of a buffer, with any content. One that is too short is replaced by one at least half as long
    /// again.
    /// </summary>
    public Span<T> Ensure<T>(ref Buffer<T> buffer, long length)
        where T : unmanaged
    {
        if (buffer.Length < length)
            buffer = _arena.Take<T>(Math.Max(length, Math.Min(3L * buffer.Length / 2, Array.MaxLength)));

        return buffer.Span[..(int)length];
    }
}
