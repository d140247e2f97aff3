using System.Buffers;

namespace Composable;

/// <summary>A text in UTF-8, cut into chunks of whole lines that threads can read independently and more than once.</summary>
internal sealed class TextSource : IDisposable
{
    public static readonly string LongLine = $"a line is longer than the limit of {Limits.LineBytes >> 20} MiB.";

    private const int ChunkBytes = 256 << 10;
    private const int Lookahead = 8 << 10;

    private readonly ByteStore _store;
    private readonly long _start;

    private TextSource(ByteStore store, string name)
    {
        Name = name;
        _store = Unpacking.Decode(Unpacking.Decompress(store, name), name);
        Span<byte> head = new byte[64 << 10];
        head = head[.._store.Read(0, head)];
        _start = head.StartsWith("\uFEFF"u8) ? 3 : 0;
        LineEnd = !head.Contains((byte)'\n') && head.IndexOf((byte)'\r') is >= 0 and var first && first < head.Length - 1 ? (byte)'\r' : (byte)'\n';
    }

    /// <summary>What messages call the text.</summary>
    public string Name { get; }

    /// <summary>The byte that ends a line: a line feed, or a carriage return in a file that has only those.</summary>
    public byte LineEnd { get; }

    public int Chunks => (int)((_store.Length - _start + ChunkBytes - 1) / ChunkBytes);

    public static TextSource Open(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
            throw new IOException($"{path} is a folder, not a file.");
        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file {path}.", path);

        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (file.CanSeek && file.Length > 0)
            return new TextSource(new FileStore(file), path);

        using (file)
            return Open(file, path);
    }

    public static TextSource Open(Stream stream, string name) => new(new MemoryStore(stream, name), name);

    /// <summary>The lines that start within a chunk's share of the bytes.</summary>
    public TextChunk Read(int chunk)
    {
        // One byte early, to see whether a line starts right at the boundary.
        int early = chunk == 0 ? 0 : 1;
        long offset = _start + ((long)chunk * ChunkBytes) - early;
        int own = ChunkBytes + early;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(own + Lookahead);
        int filled = _store.Read(offset, buffer.AsSpan(0, own + Lookahead));
        int first = chunk == 0 ? 0 : buffer.AsSpan(0, Math.Min(filled, own - 1)).IndexOf(LineEnd) + 1;
        if (chunk > 0 && first == 0)
            return new TextChunk(buffer, 0, 0, LineEnd);

        for (int searched = Math.Min(filled, own - 1); ;)
        {
            if (buffer.AsSpan(searched, filled - searched).IndexOf(LineEnd) is >= 0 and var last)
                return new TextChunk(buffer, first, searched + last + 1, LineEnd);
            if (filled > Limits.LineBytes)
                throw new DataFormatException(Name, null, LongLine);

            searched = filled;
            if (filled == buffer.Length)
                Array.Resize(ref buffer, 2 * filled);

            filled += _store.Read(offset + filled, buffer.AsSpan(filled));
            if (filled == searched)
                return new TextChunk(buffer, first, filled, LineEnd);
        }
    }

    public void Dispose() => _store.Dispose();
}
