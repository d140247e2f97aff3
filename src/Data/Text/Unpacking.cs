using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Composable;

/// <summary>Turns a file's bytes into UTF-8 text. Each step takes over the store that it is given.</summary>
internal static class Unpacking
{
    public static ByteStore Decompress(ByteStore store, string name, ReadOptions options)
    {
        Span<byte> head = stackalloc byte[6];
        head = head[..store.Read(0, head)];
        string? other = head switch
        {
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41] => "bzip2",
            [0xFD, (byte)'7', (byte)'z', (byte)'X', ..] => "xz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
            [(byte)'P', (byte)'K', 3, 4, ..] => "zip (or is a spreadsheet)",
            _ => null,
        };
        if (other is null && head is not [0x1F, 0x8B, ..])
            return store;

        using (store)
        {
            if (other is not null)
                throw new DataFormatException(name, null, $"it is packed with {other}. Unpack it, or save it as text; only gzip is read directly.");

            try
            {
                using var gzip = new GZipStream(new StoreStream(store), CompressionMode.Decompress);
                var unpacked = ByteStore.Keep(gzip, name, options);
                if (IsWhole(store, unpacked))
                    return unpacked;

                unpacked.Dispose();
                throw new InvalidDataException();
            }
            catch (InvalidDataException damage)
            {
                throw new DataFormatException(name, null, "the gzip data is damaged or cut short.", damage);
            }
        }
    }

    /// <summary>Decodes the caller's encoding, or else UTF-16 and UTF-32, known by a byte-order mark or by the zero bytes of ASCII characters.</summary>
    public static ByteStore Decode(ByteStore store, string name, ReadOptions options, out string? encodingName)
    {
        Span<byte> head = stackalloc byte[4];
        Encoding? encoding = options.Encoding ?? head[..store.Read(0, head)] switch
        {
            [0xFF, 0xFE, 0, 0] => new UTF32Encoding(bigEndian: false, byteOrderMark: false),
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0] => Encoding.BigEndianUnicode,
            _ => null,
        };
        encodingName = encoding?.WebName.ToUpperInvariant();
        if (encoding is null or UTF8Encoding)
            return store;

        using (store)
        using (var utf8 = Encoding.CreateTranscodingStream(new StoreStream(store), encoding, Encoding.UTF8))
            return ByteStore.Keep(utf8, name, options);
    }

    /// <summary>
    /// GZipStream takes a file that is cut short for a whole one. A whole one ends with the CRC and length of its last member,
    /// so the text must end with that many bytes which have that CRC.
    /// </summary>
    private static bool IsWhole(ByteStore packed, ByteStore text)
    {
        Span<byte> trailer = stackalloc byte[8];
        if (packed.Length < 18 || packed.Read(packed.Length - 8, trailer) < 8)
            return false;

        long length = BinaryPrimitives.ReadUInt32LittleEndian(trailer[4..]);
        if (length == (uint)text.Length)
            return true;

        var crc = new System.IO.Hashing.Crc32();
        crc.Append(new StoreStream(text) { Position = Math.Max(0, text.Length - length) });
        return length <= text.Length && crc.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(trailer);
    }
}
