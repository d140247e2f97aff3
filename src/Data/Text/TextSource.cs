using System.Buffers;

namespace Composable;

/// <summary>A text in UTF-8, cut into chunks of whole lines that threads can read independently and more than once.</summary>
internal sealed class TextSource : IDisposable
{
    public const int ChunkBytes = 256 << 10;

    public static readonly string LongLine = $"a line is longer than the limit of {Limits.LineBytes >> 20} MiB.";

    private const int Lookahead = 8 << 10;

    private readonly ByteStore _store;
    private readonly CancellationToken _cancellation;
    private readonly ChangeWatch? _watch;
    private readonly long _origin;
    private long _start;
    private long _end;
    private bool _isBorrowed;

    private TextSource(ByteStore store, string name, ReadOptions options)
    {
        (Name, _cancellation) = (name, options.CancellationToken);
        _store = Unpacking.Decode(Unpacking.Decompress(store, name, options), name, options, out string? encoding);

        // A text that was unpacked or decoded is a copy, which nobody else can change.
        _watch = options.Spills && _store == store && store is FileStore file ? new ChangeWatch(file) : null;
        Span<byte> head = new byte[64 << 10];
        head = head[.._store.Read(0, head)];
        CheckTail(head);
        (_start, _end) = (_origin = head.StartsWith("\uFEFF"u8) ? 3 : 0, _store.Length);
        bool startsWithLoneReturn = head.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var first
            && head[first..].TrimStart((byte)'\r') is [not (byte)'\n', ..];
        LineEnd = startsWithLoneReturn && head.Count((byte)'\r') > head.Count((byte)'\n') ? (byte)'\r' : (byte)'\n';
        IsEncodingAssumed = encoding is null && !System.Text.Unicode.Utf8.IsValid(head[..(head.LastIndexOf(LineEnd) + 1)]);
        EncodingName = encoding ?? (IsEncodingAssumed ? "Windows-1252" : "UTF-8");
    }

    /// <summary>What messages call the text.</summary>
    public string Name { get; }

    public string EncodingName { get; }

    /// <summary>Whether the text is not Unicode, and nobody has named its encoding.</summary>
    public bool IsEncodingAssumed { get; }

    /// <summary>The byte that ends a line: a line feed, or a carriage return in a file that uses those alone.</summary>
    public byte LineEnd { get; }

    /// <summary>The lines before the first chunk.</summary>
    public long LinesBefore { get; set; }

    public int Chunks => (int)((_end - _start + ChunkBytes - 1) / ChunkBytes);

    public static TextSource Open(string path, ReadOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
            throw new IOException($"{path} is a folder, not a file.");
        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file {path}.", path);

        options ??= new();
        return FileStatus.Of(path) is { IsStream: true }
            ? Blocking.Run(() => OpenExisting(path, options), options.CancellationToken)
            : OpenExisting(path, options);
    }

    public static TextSource Open(Stream stream, string name, ReadOptions options) =>
        new(ByteStore.Keep(stream, name, options), name, options);

    /// <summary>Leaves out whole lines at the start.</summary>
    public void Skip(int bytes, int lines) => (_start, LinesBefore) = (_start + bytes, LinesBefore + lines);

    /// <summary>Keeps only the lines that start in one of some equal shares of the bytes.</summary>
    public void Share(int index, int count)
    {
        long length = _end - _start;
        _end = _start + (length * (index + 1) / count);
        _start += length * index / count;
    }

    public Stream AsStream() => new StoreStream(_store) { Position = _start };

    /// <summary>The lines that start within the bytes of some chunks.</summary>
    public TextChunk Read(int chunk, int chunks = 1)
    {
        _cancellation.ThrowIfCancellationRequested();
        long offset = _start + ((long)chunk * ChunkBytes);
        long end = Math.Min(offset + ((long)chunks * ChunkBytes), _end);
        var lines = ReadLines(offset, end);
        if (_watch is null || _watch.IsUnchanged(offset, end, lines.Bytes))
            return lines;

        lines.Dispose();
        throw Changed();
    }

    public IOException Changed() => new($"{Name} changed while it was being read.");

    /// <summary>The same text for a reader to move in and close, so that even a pipe can be read again another way.</summary>
    public TextSource Borrow()
    {
        var copy = (TextSource)MemberwiseClone();
        copy._isBorrowed = true;
        return copy;
    }

    public void Dispose()
    {
        if (!_isBorrowed)
            _store.Dispose();
    }

    private static TextSource OpenExisting(string path, ReadOptions options)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        if (file.CanSeek && file.Length > 0)
            return new TextSource(new FileStore(file), path, options);

        using (file)
            return Open(file, path, options);
    }

    /// <summary>A download that was cut off leaves the zeros that its file was made of. They would pass for part of a last cell.</summary>
    private void CheckTail(ReadOnlySpan<byte> head)
    {
        var text = head.TrimEnd((byte)0);
        if (text.IsEmpty || text.Contains((byte)0) || !_store.EndsWith([0, 0]))
            return;

        long zeros = _store.Length - _store.LengthBeforeZeros();
        _store.Dispose();
        throw new DataFormatException(Name, null, $"it ends in {zeros} zero bytes, so it is damaged or cut short.");
    }

    private TextChunk ReadLines(long offset, long end)
    {
        // One byte early, to see whether a line starts right at the boundary.
        int early = offset == _origin ? 0 : 1, own = (int)(end - offset) + early;
        offset -= early;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(own + Lookahead);
        int filled = _store.Read(offset, buffer.AsSpan(0, own + Lookahead));
        int first = early == 0 ? 0 : buffer.AsSpan(0, Math.Min(filled, own - 1)).IndexOf(LineEnd) + 1;
        if (first < early)
            return new TextChunk(buffer, 0, 0, LineEnd);

        for (int searched = Math.Min(filled, own - 1); ;)
        {
            if (buffer.AsSpan(searched, filled - searched).IndexOf(LineEnd) is >= 0 and var last)
                return new TextChunk(buffer, first, searched + last + 1, LineEnd);

            searched = filled;
            if (filled == buffer.Length)
            {
                int rest = MeasureLine(offset + filled, Limits.LineBytes - (filled - own));
                byte[] larger = ArrayPool<byte>.Shared.Rent(filled + rest + 1);
                buffer.CopyTo(larger, 0);
                ArrayPool<byte>.Shared.Return(buffer);
                buffer = larger;
            }

            filled += _store.Read(offset + filled, buffer.AsSpan(filled));
            if (filled == searched)
                return new TextChunk(buffer, first, filled, LineEnd);
        }
    }

    /// <summary>The bytes up to the line's end. It takes little memory, so a buffer grows once, and never for an endless line.</summary>
    private int MeasureLine(long offset, int room)
    {
        Span<byte> some = stackalloc byte[32 << 10];
        int seen = 0;
        for (; _store.Read(offset + seen, some) is > 0 and var count; seen += count)
        {
            if (some[..count].IndexOf(LineEnd) is >= 0 and var end)
                return seen + end;
            if (seen + count > room)
                throw new DataFormatException(Name, null, LongLine);
        }

        return seen;
    }
}
