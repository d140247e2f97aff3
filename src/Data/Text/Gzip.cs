using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Composable;

/// <summary>
/// Unpacks gzip, and makes sure that it is whole. GZipStream checks each member that it finishes, but says nothing
/// if the input ends inside one, or goes on with something else. So one more member is put after the file's:
/// its text, the seal, comes out only if all before it have ended properly.
/// </summary>
internal static class Gzip
{
    /// <summary>A member ends with the CRC and the length of its text.</summary>
    private const int TrailerBytes = 8;

    /// <summary>The zeros that can end a member: an empty one's trailer, and two bytes of its last block.</summary>
    private const int MostOwnZeros = TrailerBytes + 2;

    public static ByteStore Unpack(ByteStore packed, string name, ReadOptions options)
    {
        var text = Inflate(packed, packed.Length, name, options, out bool isWhole);
        if (isWhole)
            return text!;

        long[] ends;
        using (text)
            ends = text is null ? [] : [.. EndsAmongZeros(packed).Where(end => HasTrailerOf(packed, end, text))];

        foreach (long end in ends)
        {
            text = Inflate(packed, end, name, options, out isWhole);
            if (isWhole)
            {
                options.Notice?.Invoke(
                    $"{name} has {packed.Length - end} zero bytes after its gzip data. They were taken for padding.");
                return text!;
            }

            text?.Dispose();
        }

        throw new DataFormatException(name, null, "the gzip data is damaged or cut short.");
    }

    /// <summary>
    /// Unpacks the bytes before <paramref name="end"/>. Returns null if they are not valid even as far as they go.
    /// </summary>
    private static ByteStore? Inflate(ByteStore packed, long end, string name, ReadOptions options, out bool isWhole)
    {
        // The seal is random, so no text ends with it. It repeats, so its member holds it packed and cannot pass it on as data.
        byte[] random = Guid.NewGuid().ToByteArray();
        byte[] seal = [.. random, .. random, .. random, .. random];
        using var member = new MemoryStream();
        using (var packer = new GZipStream(member, CompressionLevel.Optimal, leaveOpen: true))
            packer.Write(seal);

        member.Position = 0;
        using var gzip = new GZipStream(new StoreStream(packed) { End = end, Sequel = member }, CompressionMode.Decompress);
        try
        {
            var text = ByteStore.Keep(gzip, name, options);
            isWhole = text.EndsWith(seal);
            if (isWhole)
                text.Shorten(seal.Length);

            return text;
        }
        catch (InvalidDataException)
        {
            isWhole = false;
            return null;
        }
    }

    /// <summary>Where the last member may end, if tools for tapes or blocks have padded the file with zeros.</summary>
    private static IEnumerable<long> EndsAmongZeros(ByteStore packed)
    {
        long content = packed.LengthBeforeZeros();
        for (long end = Math.Max(content, TrailerBytes); end <= content + MostOwnZeros && end < packed.Length; end++)
            yield return end;
    }

    /// <summary>
    /// Whether the bytes before <paramref name="end"/> describe the last of the text. It spares most attempts to
    /// unpack.
    /// </summary>
    private static bool HasTrailerOf(ByteStore packed, long end, ByteStore text)
    {
        Span<byte> trailer = stackalloc byte[TrailerBytes];
        packed.Read(end - TrailerBytes, trailer);

        // The length is stored modulo 2³².
        for (long length = BinaryPrimitives.ReadUInt32LittleEndian(trailer[4..]); length <= text.Length; length += 1L << 32)
        {
            var crc = new Crc32();
            crc.Append(new StoreStream(text) { Position = text.Length - length });
            if (crc.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(trailer))
                return true;
        }

        return false;
    }
}
