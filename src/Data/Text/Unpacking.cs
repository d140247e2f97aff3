using System.Text;

namespace Composable;

/// <summary>Turns a file's bytes into UTF-8 text. Each step takes over the store that it is given.</summary>
internal static class Unpacking
{
    public static Encoding? FindEncoding(int codePage) =>
        codePage == Encoding.Latin1.CodePage ? Encoding.Latin1 : CodePagesEncodingProvider.Instance.GetEncoding(codePage);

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
            {
                throw new DataFormatException(
                    name, null, $"it is packed with {other}. Unpack it, or save it as text; only gzip is read directly.");
            }

            return Gzip.Unpack(store, name, options);
        }
    }

    /// <summary>
    /// Decodes the caller's encoding, or else UTF-16 and UTF-32, known by a byte-order mark or by the zero bytes of ASCII characters.
    /// </summary>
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
}
