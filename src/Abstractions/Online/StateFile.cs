using System.Text;
using Composable.Authoring;

namespace Composable;

/// <summary>
/// The bytes of a saved state: a mark, the format, the declaration, the number type, the named entries, and a checksum.
/// </summary>
internal static class StateFile
{
    private const int Format = 1;

    /// <summary>The declaration and the number type come first. Then each entry has two pieces, its name and its bytes.</summary>
    private const int HeaderPieces = 2;

    /// <summary>The most bytes to ask of the stream at once.</summary>
    private const int LongestRead = 1 << 20;

    private const ulong FnvOffsetBasis = 14695981039346656037, FnvPrime = 1099511628211;

    private static ReadOnlySpan<byte> Mark => "CMPSTATE"u8;

    public static void Write(Stream destination, string declaration, string numberType, StateArchive archive)
    {
        using var writer = new BinaryWriter(destination, Encoding.UTF8, leaveOpen: true);
        writer.Write(Mark);
        writer.Write(Format);
        writer.Write(archive.Entries.Count);
        byte[][] pieces =
        [
            Encoding.UTF8.GetBytes(declaration),
            Encoding.UTF8.GetBytes(numberType),
            .. archive.Entries.SelectMany(static entry => (byte[][])[Encoding.UTF8.GetBytes(entry.Key), entry.Value]),
        ];
        foreach (byte[] piece in pieces)
        {
            writer.Write(piece.Length);
            writer.Write(piece);
        }

        writer.Write(Checksum(pieces));
    }

    public static StateArchive Read(Stream source, string declaration, string numberType)
    {
        ArgumentNullException.ThrowIfNull(source);
        using var reader = new BinaryReader(source, Encoding.UTF8, leaveOpen: true);
        if (!Mark.SequenceEqual(reader.ReadBytes(Mark.Length)))
            throw new InvalidDataException("This is not a saved solver state.");

        var pieces = ReadPieces(reader);
        string savedDeclaration = Encoding.UTF8.GetString(pieces[0]);
        if (savedDeclaration != declaration)
            throw new InvalidDataException($"The state was saved by another solver, {savedDeclaration}. This one is {declaration}.");
        string savedType = Encoding.UTF8.GetString(pieces[1]);
        if (savedType != numberType)
            throw new InvalidDataException($"The state was saved in {savedType}, and this run is in {numberType}.");

        var entries = pieces.Skip(HeaderPieces).Chunk(2);
        return new StateArchive(entries.ToDictionary(static entry => Encoding.UTF8.GetString(entry[0]), static entry => entry[1]));
    }

    private static List<byte[]> ReadPieces(BinaryReader reader)
    {
        try
        {
            int format = reader.ReadInt32();
            if (format != Format)
            {
                throw new InvalidDataException(
                    $"The saved state has format {format}, and this version reads format {Format}. It may be from a later version.");
            }

            List<byte[]> pieces = [];
            long count = HeaderPieces + (2L * reader.ReadUInt32());
            while (pieces.Count < count)
                pieces.Add(ReadPiece(reader));

            return reader.ReadUInt64() == Checksum(pieces) ? pieces : throw new EndOfStreamException();
        }
        catch (EndOfStreamException end)
        {
            throw new InvalidDataException("The saved state is damaged or cut short.", end);
        }
    }

    /// <summary>Memory grows with what the stream holds, not with a length that may be damaged.</summary>
    private static byte[] ReadPiece(BinaryReader reader)
    {
        using var piece = new MemoryStream();
        long length = reader.ReadUInt32();
        while (piece.Length < length)
        {
            byte[] bytes = reader.ReadBytes((int)Math.Min(length - piece.Length, LongestRead));
            if (bytes.Length == 0)
                throw new EndOfStreamException();
            piece.Write(bytes);
        }

        return piece.ToArray();
    }

    /// <summary>FNV-1a.</summary>
    private static ulong Checksum(IEnumerable<byte[]> pieces)
    {
        ulong hash = FnvOffsetBasis;
        foreach (byte[] piece in pieces)
        {
            foreach (byte item in piece)
                hash = (hash ^ item) * FnvPrime;
        }

        return hash;
    }
}
