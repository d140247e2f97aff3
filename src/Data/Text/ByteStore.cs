using Microsoft.Win32.SafeHandles;

namespace Composable;

/// <summary>Bytes that several threads can read at any offset.</summary>
internal abstract class ByteStore : IDisposable
{
    public long Length { get; protected set; }

    /// <summary>Reads a stream to its end, into memory or into a temporary file.</summary>
    public static ByteStore Keep(Stream stream, string name, ReadOptions options)
    {
        if (!options.Spills)
            return new MemoryStore(stream, name, options);

        var file = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, FileOptions.DeleteOnClose);
        try
        {
            // Where an open file can lose its name, even a killed run leaves nothing behind.
            if (!OperatingSystem.IsWindows())
                File.Delete(file.Name);

            byte[] block = new byte[1 << 20];
            var lines = default(LineGuard);
            while (stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) is > 0 and var count)
            {
                lines.Check(block.AsSpan(0, count), name, options);
                file.Write(block, 0, count);
            }

            return new FileStore(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Fills as much of <paramref name="buffer"/> as there are bytes for.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(Length - offset, 0, buffer.Length)];
        int filled = 0;
        while (filled < buffer.Length && ReadSome(offset + filled, buffer[filled..]) is > 0 and var count)
            filled += count;

        return filled;
    }

    public bool EndsWith(ReadOnlySpan<byte> bytes)
    {
        Span<byte> last = new byte[bytes.Length];
        return Length >= bytes.Length && Read(Length - bytes.Length, last) == bytes.Length && last.SequenceEqual(bytes);
    }

    /// <summary>The length without any zero bytes at the end.</summary>
    public long LengthBeforeZeros()
    {
        Span<byte> block = stackalloc byte[16 << 10];
        for (long end = Length; end > 0; end -= block.Length)
        {
            long start = Math.Max(0, end - block.Length);
            int count = Read(start, block[..(int)(end - start)]);
            if (block[..count].LastIndexOfAnyExcept((byte)0) is >= 0 and var last)
                return start + last + 1;
        }

        return 0;
    }

    /// <summary>Leaves out the last bytes.</summary>
    public void Shorten(int bytes) => Length -= bytes;

    public abstract void Dispose();

    protected abstract int ReadSome(long offset, Span<byte> buffer);

    /// <summary>Refuses an endless line while it is being unpacked.</summary>
    protected struct LineGuard
    {
        private long _length;

        public void Check(ReadOnlySpan<byte> block, string name, ReadOptions options)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            if ((_length = block.ContainsAny((byte)'\n', (byte)'\r') ? 0 : _length + block.Length) > Limits.LineBytes)
                throw new DataFormatException(name, null, TextSource.LongLine);
        }
    }
}

internal sealed class FileStore : ByteStore
{
    private readonly FileStream _file;
    private readonly SafeFileHandle _handle;

    public FileStore(FileStream file) => (_file, _handle, Length) = (file, file.SafeFileHandle, file.Length);

    public bool HasBeenResized => RandomAccess.GetLength(_handle) != Length;

    public override void Dispose() => _file.Dispose();

    protected override int ReadSome(long offset, Span<byte> buffer) => RandomAccess.Read(_handle, buffer, offset);
}

internal sealed class MemoryStore : ByteStore
{
    private const int BlockBytes = 1 << 20;

    private readonly List<byte[]> _blocks = [];

    public MemoryStore(Stream stream, string name, ReadOptions options)
    {
        var (limit, lines) = (Limits.UnpackedBytes, default(LineGuard));
        for (int filled = BlockBytes; filled == BlockBytes; Length += filled)
        {
            _blocks.Add(GC.AllocateUninitializedArray<byte>(BlockBytes));
            filled = stream.ReadAtLeast(_blocks[^1], BlockBytes, throwOnEndOfStream: false);
            lines.Check(_blocks[^1].AsSpan(0, filled), name, options);
            if (Length > limit)
            {
                string reason = $"unpacked, it is over the limit of {limit >> 20} MiB for text held in memory.";
                throw new DataFormatException(name, null, $"{reason} Unpack it to a plain UTF-8 file first.");
            }
        }
    }

    public override void Dispose() => _blocks.Clear();

    protected override int ReadSome(long offset, Span<byte> buffer)
    {
        var block = _blocks[(int)(offset / BlockBytes)].AsSpan((int)(offset % BlockBytes));
        int count = Math.Min(block.Length, buffer.Length);
        block[..count].CopyTo(buffer);
        return count;
    }
}
