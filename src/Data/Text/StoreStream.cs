namespace Composable;

/// <summary>A <see cref="ByteStore"/> read from front to back, for a decompressor or a decoder.</summary>
internal sealed class StoreStream(ByteStore store) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => store.Length;

    public override long Position { get; set; }

    /// <summary>Where the store's bytes stop.</summary>
    public long End { get; init; } = store.Length;

    /// <summary>What is read after those.</summary>
    public Stream Sequel { get; init; } = Null;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (Position >= End)
            return Sequel.Read(buffer);

        int count = store.Read(Position, buffer[..(int)Math.Min(buffer.Length, End - Position)]);
        Position += count;
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
