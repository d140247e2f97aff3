using System.IO.Hashing;

namespace Composable;

/// <summary>
/// Tells whether a file still has the content that was first read from it. Its time of change would not:
/// that is coarse, some tools put it back, and others move it without writing.
/// </summary>
internal sealed class ChangeWatch(FileStore file)
{
    private readonly Dictionary<(long Start, long End), ulong> _hashes = [];

    /// <summary>Whether the file has its first length, and the lines that start in this range are as they first were.</summary>
    public bool IsUnchanged(long start, long end, ReadOnlySpan<byte> lines)
    {
        ulong hash = XxHash3.HashToUInt64(lines);
        if (file.HasBeenResized)
            return false;

        lock (_hashes)
            return _hashes.TryAdd((start, end), hash) || _hashes[(start, end)] == hash;
    }
}
