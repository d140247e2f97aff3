using Microsoft.Win32.SafeHandles;

namespace Composable;

/// <summary>Bytes that several threads can read at any offset.</summary>
internal abstract class ByteStore : IDisposable
{
    public abstract long Length { get; }

    /// <summary>Fills as much of <paramref name="buffer"/> as there are bytes for.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(Length - offset, 0, buffer.Length)];
        int filled = 0;
        while (filled < buffer.Length && ReadSome(offset + filled, buffer[filled..]) is > 0 and var count)
            filled += count;

        return filled;
    }

    public abstract void Dispose();

    protected abstract int ReadSome(long offset, Span<byte> buffer);
}

internal sealed class FileStore(FileStream file) : ByteStore
{
    private readonly SafeFileHandle _handle = file.SafeFileHandle;

    public override long Length { get; } = file.Length;

    public override void Dispose() => file.Dispose();

    protected override int ReadSome(long offset, Span<byte> buffer) => RandomAccess.Read(_handle, buffer, offset);
}

internal sealed class MemoryStore : ByteStore
{
    private const int BlockBytes = 1 << 20;

    private readonly List<byte[]> _blocks = [];
    private readonly long _length;

    public MemoryStore(Stream stream, string name)
    {
        long limit = Limits.UnpackedBytes, lineBytes = 0;
        for (int filled = BlockBytes; filled == BlockBytes; _length += filled)
        {
            _blocks.Add(GC.AllocateUninitializedArray<byte>(BlockBytes));
            filled = stream.ReadAtLeast(_blocks[^1], BlockBytes, throwOnEndOfStream: false);
            lineBytes = _blocks[^1].AsSpan(0, filled).ContainsAny((byte)'\n', (byte)'\r') ? 0 : lineBytes + filled;
            if (lineBytes > Limits.LineBytes)
                throw new DataFormatException(name, null, TextSource.LongLine);
            if (_length > limit)
                throw new DataFormatException(name, null, $"unpacked, it is over the limit of {limit >> 20} MiB for text held in memory. Unpack it to a plain UTF-8 file first.");
        }
    }

    public override long Length => _length;

    public override void Dispose() => _blocks.Clear();

    protected override int ReadSome(long offset, Span<byte> buffer)
    {
        var block = _blocks[(int)(offset / BlockBytes)].AsSpan((int)(offset % BlockBytes));
        int count = Math.Min(block.Length, buffer.Length);
        block[..count].CopyTo(buffer);
        return count;
    }
}
